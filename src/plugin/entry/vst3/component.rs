//! What a VST3 host takes for the plugin.

use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::view::View;
use crate::plugin::Budwood;
use crate::plugin::entry::spare_audio::SpareAudio;
use crate::plugin::quirks::STAND_IN_AT_REST;
use crate::plugin::side_channel::{NoteTuning, SideChannel};
use crate::settings::PARAMETERS;

pub(super) struct Component {
    framework: Wrapper<Budwood>,
    side_channel: Arc<SideChannel>,
    spare_audio: SpareAudio,
    /// In the order of the parameters.
    ids: Vec<ParamID>,
    made: Instant,
    /// When the last block began, in milliseconds since then.
    last_block: AtomicU64,
}

impl Component {
    pub fn new() -> Option<Self> {
        let framework = Wrapper::new();
        let side_channel = SideChannel::of_newest_plugin()?;
        let id = |index| {
            // SAFETY: zeros are a valid `ParameterInfo`, and it is writable.
            unsafe {
                let mut info: ParameterInfo = std::mem::zeroed();
                (framework.getParameterInfo(index, &mut info) == kResultOk).then_some(info.id)
            }
        };
        let ids = (0..PARAMETERS.len() as int32).map(id).collect::<Option<_>>()?;
        let (spare_audio, last_block) = Default::default();
        Some(Self { framework, side_channel, spare_audio, ids, made: Instant::now(), last_block })
    }

    /// Some hosts stop calling `process` and do not say so.
    fn gets_no_blocks(&self) -> bool {
        const PATIENCE: Duration = Duration::from_millis(250);
        let last = self.last_block.load(Ordering::Relaxed);
        last == 0 || self.made.elapsed() > Duration::from_millis(last) + PATIENCE
    }
}

/// The tunings of a block's note-ons, which the framework drops.
///
/// # Safety
///
/// `events` must be null, or a list that holds for as long as the result is used.
unsafe fn tunings(events: *mut IEventList) -> impl Iterator<Item = NoteTuning> {
    // SAFETY: the caller promises it. Zeros are a valid event, and its type says which field it has.
    unsafe {
        let events = ComRef::from_raw(events);
        (0..events.map_or(0, |it| it.getEventCount())).filter_map(move |index| {
            let mut event: Event = std::mem::zeroed();
            let is_struck = events?.getEvent(index, &mut event) == kResultOk
                && event.r#type == Event_::EventTypes_::kNoteOnEvent as u16;
            let note =
                is_struck.then_some(event.__field0.noteOn).filter(|it| it.tuning.is_normal())?;
            Some(NoteTuning {
                sample: event.sampleOffset.try_into().ok()?,
                channel: note.channel.try_into().ok()?,
                key: note.pitch.try_into().ok()?,
                semitones: note.tuning / 100.0,
            })
        })
    }
}

/// Hosts such as pedalboard pass over a parameter whose name starts with "MIDI CC ".
fn name_of_stand_in(index: usize) -> String {
    const IN_A_CHANNEL: usize = 130;
    let controller = match index % IN_A_CHANNEL {
        128 => "Pressure".to_owned(),
        129 => "Pitch Bend".to_owned(),
        number => number.to_string(),
    };
    format!("MIDI CC {controller}, channel {}", index / IN_A_CHANNEL + 1)
}

impl Class for Component {
    type Interfaces = <Wrapper<Budwood> as Class>::Interfaces;
}

impl IAudioProcessorTrait for Component {
    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes a setup, or null.
        unsafe {
            if let Some(setup) = setup.as_ref() {
                self.spare_audio.prepare(setup.maxSamplesPerBlock.max(0) as usize);
            }
            self.framework.setupProcessing(setup)
        }
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        self.side_channel.begin_block();
        self.last_block.store(self.made.elapsed().as_millis() as u64 + 1, Ordering::Relaxed);
        // SAFETY: the host passes a block whose pointers hold for this call, with samples of 32
        // bits, as no others are offered. What takes their place lives until the framework returns.
        unsafe {
            let Some(data) = block.as_ref().filter(|data| data.numSamples > 0) else {
                return self.framework.process(block);
            };
            self.side_channel.set_tunings(tunings(data.inputEvents));
            // On activation the framework passes on the mode before this one.
            self.side_channel.set_offline(data.processMode == ProcessModes_::kOffline as int32);
            let bus = data.outputs.as_ref().filter(|_| data.numOutputs > 0);
            let (given, count) = bus.map_or((null_mut(), 0), |bus| {
                (bus.__field0.channelBuffers32, bus.numChannels.max(0) as usize)
            });
            let Some(mut completed) =
                self.spare_audio.complete(given, count, data.numSamples as usize)
            else {
                return self.framework.process(block);
            };
            let mut bus = AudioBusBuffers { numChannels: 2, ..std::mem::zeroed() };
            bus.__field0.channelBuffers32 = completed.channels.as_mut_ptr();
            self.framework.process(&mut ProcessData { numOutputs: 1, outputs: &mut bus, ..*data })
        }
    }

    pass_on! { framework: IAudioProcessorTrait;
        setBusArrangements(ins: *mut SpeakerArrangement, in_count: int32, outs: *mut SpeakerArrangement, out_count: int32);
        getBusArrangement(direction: BusDirection, index: int32, speakers: *mut SpeakerArrangement);
        canProcessSampleSize(size: int32);
        getLatencySamples() -> uint32;
        setProcessing(state: TBool);
        getTailSamples() -> uint32;
    }
}

impl IEditControllerTrait for Component {
    /// The framework gives the stand-ins for controllers a default of 0. A host that sends defaults
    /// would then turn the volume down and bend every note.
    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host passes a place to write to, which is not null if the framework succeeds.
        unsafe {
            let result = self.framework.getParameterInfo(index, info);
            if result == kResultOk && index as usize >= PARAMETERS.len() {
                (*info).defaultNormalizedValue = STAND_IN_AT_REST.into();
                let name = name_of_stand_in(index as usize - PARAMETERS.len());
                let mut letters = name.encode_utf16();
                (*info).title = std::array::from_fn(|_| letters.next().unwrap_or(0));
                (*info).shortTitle = (*info).title;
            }
            result
        }
    }

    /// While it is active, the framework waits for a block to bring the same change.
    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        let index = self.ids.iter().position(|&it| it == id);
        if let Some(index) = index.filter(|_| self.gets_no_blocks() && value.is_finite()) {
            self.side_channel.params.set_fraction(index, value);
        }
        // SAFETY: it takes no pointer.
        unsafe { self.framework.setParamNormalized(id, value) }
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes a handler or null, and the cast takes a reference of its own.
        unsafe {
            let host = ComRef::from_raw(handler).and_then(|it| it.cast::<IComponentHandler2>());
            self.side_channel
                .mark_changes_with(host.map(|it| Box::new(move || _ = it.setDirty(1)) as _));
            self.framework.setComponentHandler(handler)
        }
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: the framework returns null, or a view with a reference for the caller.
        let view = unsafe { ComPtr::from_raw(self.framework.createView(name)) };
        let view = view.map(|view| ComWrapper::new(View::new(view, &self.side_channel)));
        view.and_then(|view| View::share(&view)).map_or(null_mut(), ComPtr::into_raw)
    }

    pass_on! { framework: IEditControllerTrait;
        setComponentState(state: *mut IBStream);
        setState(state: *mut IBStream);
        getState(state: *mut IBStream);
        getParameterCount() -> int32;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128);
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue);
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
    }
}

impl IPluginBaseTrait for Component {
    unsafe fn terminate(&self) -> tresult {
        self.side_channel.mark_changes_with(None);
        // SAFETY: it takes no pointer.
        unsafe { self.framework.terminate() }
    }

    pass_on! { framework: IPluginBaseTrait;
        initialize(context: *mut FUnknown);
    }
}

impl IComponentTrait for Component {
    pass_on! { framework: IComponentTrait;
        getControllerClassId(id: *mut TUID);
        setIoMode(mode: IoMode);
        getBusCount(media: MediaType, direction: BusDirection) -> int32;
        getBusInfo(media: MediaType, direction: BusDirection, index: int32, bus: *mut BusInfo);
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo);
        activateBus(media: MediaType, direction: BusDirection, index: int32, state: TBool);
        setActive(state: TBool);
        setState(state: *mut IBStream);
        getState(state: *mut IBStream);
    }
}

impl IMidiMappingTrait for Component {
    pass_on! { framework: IMidiMappingTrait;
        getMidiControllerAssignment(bus: int32, channel: int16, number: CtrlNumber, id: *mut ParamID);
    }
}

impl INoteExpressionControllerTrait for Component {
    pass_on! { framework: INoteExpressionControllerTrait;
        getNoteExpressionCount(bus: int32, channel: int16) -> int32;
        getNoteExpressionInfo(bus: int32, channel: int16, index: int32, info: *mut NoteExpressionTypeInfo);
        getNoteExpressionStringByValue(bus: int32, channel: int16, id: NoteExpressionTypeID, value: NoteExpressionValue, text: *mut String128);
        getNoteExpressionValueByString(bus: int32, channel: int16, id: NoteExpressionTypeID, text: *const TChar, value: *mut NoteExpressionValue);
    }
}

impl IProcessContextRequirementsTrait for Component {
    pass_on! { framework: IProcessContextRequirementsTrait;
        getProcessContextRequirements() -> uint32;
    }
}

impl IUnitInfoTrait for Component {
    pass_on! { framework: IUnitInfoTrait;
        getUnitCount() -> int32;
        getUnitInfo(index: int32, info: *mut UnitInfo);
        getProgramListCount() -> int32;
        getProgramListInfo(index: int32, info: *mut ProgramListInfo);
        getProgramName(list: ProgramListID, index: int32, name: *mut String128);
        getProgramInfo(list: ProgramListID, index: int32, attribute: Vst::CString, value: *mut String128);
        hasProgramPitchNames(list: ProgramListID, index: int32);
        getProgramPitchName(list: ProgramListID, index: int32, pitch: int16, name: *mut String128);
        getSelectedUnit() -> UnitID;
        selectUnit(unit: UnitID);
        getUnitByBus(media: MediaType, direction: BusDirection, bus: int32, channel: int32, unit: *mut UnitID);
        setUnitProgramData(list: int32, index: int32, data: *mut IBStream);
    }
}

impl IInfoListenerTrait for Component {
    pass_on! { framework: IInfoListenerTrait;
        setChannelContextInfos(list: *mut IAttributeList);
    }
}
