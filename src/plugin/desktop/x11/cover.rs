//! An invisible window that lies over the editor while something is being dragged.
//!
//! JUCE heeds no proxy, and sends a drag to the outermost window under the pointer that takes drops.
//! That is the host's or the framework's, unless one of ours is on top.

use std::sync::Arc;

use x11rb::protocol::xfixes::{ConnectionExt as _, SelectionEventMask};
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConfigureWindowAux, ConnectionExt as _, EventMask,
    KeyButMask, PropMode, StackMode, Window,
};
use x11rb::wrapper::ConnectionExt as _;

use super::{Fallible, Server, XDND_VERSION};

pub(super) struct Cover {
    server: Arc<Server>,
    window: Window,
    editor: Window,
}

fn has_a_button(state: KeyButMask) -> bool {
    state.intersects(KeyButMask::BUTTON1 | KeyButMask::BUTTON2 | KeyButMask::BUTTON3)
}

impl Cover {
    /// From here on, the server tells of each drag that begins.
    pub fn new(server: Arc<Server>, editor: Window) -> Fallible<Self> {
        let window = server.create_window(EventMask::ENTER_WINDOW | EventMask::POINTER_MOTION)?;
        let Server { display, atoms, .. } = &*server;
        let unmanaged = ChangeWindowAttributesAux::new().override_redirect(1);
        display.change_window_attributes(window, &unmanaged)?;
        let version = [XDND_VERSION];
        display.change_property32(
            PropMode::REPLACE,
            window,
            atoms.XdndAware,
            AtomEnum::ATOM,
            &version,
        )?;
        display.xfixes_query_version(2, 0)?.reply()?;
        let begins = SelectionEventMask::SET_SELECTION_OWNER;
        display.xfixes_select_selection_input(window, atoms.XdndSelection, begins)?.check()?;
        Ok(Self { server, window, editor })
    }

    /// Just above the host's window, so that whatever hides the editor hides this too.
    pub fn lay(&self) -> Fallible<()> {
        let Server { display, root, .. } = &*self.server;
        if !self.server.is_shown(self.editor)? || !has_a_button(self.server.modifiers()?) {
            return Ok(());
        }
        let mut outermost = self.editor;
        while let parent = display.query_tree(outermost)?.reply()?.parent
            && parent != *root
        {
            outermost = parent;
        }
        let corner = display.translate_coordinates(self.editor, *root, 0, 0)?.reply()?;
        let size = display.get_geometry(self.editor)?.reply()?;
        let place = ConfigureWindowAux::new().x(i32::from(corner.dst_x)).y(i32::from(corner.dst_y));
        let place = place.width(u32::from(size.width)).height(u32::from(size.height));
        display.configure_window(
            self.window,
            &place.sibling(outermost).stack_mode(StackMode::ABOVE),
        )?;
        display.map_window(self.window)?;
        Ok(())
    }

    /// The pointer is over it. With no button down, the drag has ended.
    pub fn feel_pointer(&self, state: KeyButMask) -> Fallible<()> {
        if !has_a_button(state) {
            self.server.display.unmap_window(self.window)?;
        }
        Ok(())
    }
}
