//! A source of drags with JUCE's habits. It heeds no proxy, and deletes its file once it is told that
//! the drop is over.

use std::path::Path;

use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::wrapper::ConnectionExt as _;
use xtask::host::window::Live;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware, XdndSelection, XdndActionCopy, XdndEnter, XdndPosition, XdndStatus, XdndDrop, XdndFinished,
        uri_list: b"text/uri-list",
    }
}

/// Drags `file` from outside the window to `place` in it.
pub fn drop_and_delete(live: &mut Live, file: &Path, place: (u32, u32)) {
    let (display, screen) = x11rb::connect(None).unwrap();
    let (atoms, root) =
        (Atoms::new(&display).unwrap().reply().unwrap(), display.setup().roots[screen].root);
    let (source, class) = (display.generate_id().unwrap(), WindowClass::INPUT_ONLY);
    let buttons = CreateWindowAux::new().event_mask(EventMask::BUTTON_PRESS);
    display.create_window(0, source, root, 1200, 0, 200, 200, 0, class, 0, &buttons).unwrap();
    display.map_window(source).unwrap().check().unwrap();
    live.xdotool("mousemove 1300 100 mousedown 1").unwrap();
    display
        .set_selection_owner(source, atoms.XdndSelection, CURRENT_TIME)
        .unwrap()
        .check()
        .unwrap();
    live.point_at(place).unwrap();

    let mut target = root;
    let takes_drops = |window| {
        let property = display.get_property(false, window, atoms.XdndAware, AtomEnum::ANY, 0, 1);
        property.unwrap().reply().unwrap().value_len > 0
    };
    while !takes_drops(target) {
        target = display.query_pointer(target).unwrap().reply().unwrap().child;
    }
    let send = |kind, data: [u32; 4]| {
        let message =
            ClientMessageEvent::new(32, target, kind, [source, data[0], data[1], data[2], data[3]]);
        display.send_event(false, target, EventMask::NO_EVENT, message).unwrap().check().unwrap();
    };
    send(atoms.XdndEnter, [3 << 24, atoms.uri_list, 0, 0]);
    send(atoms.XdndPosition, [0, place.0 << 16 | place.1, CURRENT_TIME, atoms.XdndActionCopy]);
    loop {
        match display.wait_for_event().unwrap() {
            Event::SelectionRequest(SelectionRequestEvent {
                requestor,
                selection,
                target,
                property,
                time,
                ..
            }) => {
                let list = format!("file://{}\r\n", file.display());
                display
                    .change_property8(
                        PropMode::REPLACE,
                        requestor,
                        property,
                        target,
                        list.as_bytes(),
                    )
                    .unwrap();
                let (response_type, sequence) = (SELECTION_NOTIFY_EVENT, 0);
                let notice = SelectionNotifyEvent {
                    response_type,
                    sequence,
                    time,
                    requestor,
                    selection,
                    target,
                    property,
                };
                display
                    .send_event(false, requestor, EventMask::NO_EVENT, notice)
                    .unwrap()
                    .check()
                    .unwrap();
            }
            Event::ClientMessage(it) if it.type_ == atoms.XdndStatus => {
                live.xdotool("mouseup 1").unwrap();
                send(atoms.XdndDrop, [0; 4]);
            }
            Event::ClientMessage(it) if it.type_ == atoms.XdndFinished => {
                return std::fs::remove_file(file).unwrap();
            }
            _ => {}
        }
    }
}
