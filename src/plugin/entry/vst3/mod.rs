//! The VST3 entry points, and the factory that they give the host.

#![allow(non_snake_case, reason = "the names are those of VST3")]

/// Methods of an interface that go to one field as they are. Without a stated type, they return a
/// `tresult`.
macro_rules! pass_on {
    (@returns) => { tresult };
    (@returns $returns:ty) => { $returns };
    ($field:ident: $interface:ident; $($name:ident($($argument:ident: $type:ty),*) $(-> $returns:ty)?;)*) => {$(
        unsafe fn $name(&self, $($argument: $type),*) -> pass_on!(@returns $($returns)?) {
            // SAFETY: the caller's promises are those of the same method.
            unsafe { $interface::$name(&self.$field, $($argument),*) }
        }
    )*};
}

mod component;
mod view;

use std::ffi::c_void;

use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use self::component::Component;
use crate::plugin::Budwood;

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Budwood>()));
    factory.to_com_ptr().map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

#[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleEntry"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
extern "system" fn enter(#[cfg(not(windows))] _library: *mut c_void) -> bool {
    nice_plug::wrapper::setup_logger::<Budwood>();
    true
}

#[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleExit"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
extern "system" fn exit() -> bool {
    true
}

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

/// Answers a question about the one class that there is.
///
/// # Safety
///
/// `place` must be null or writable.
unsafe fn describe<T>(index: int32, place: *mut T, description: T) -> tresult {
    if index != 0 || place.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: it is not null.
    unsafe { place.write(description) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host passes a place to write to.
        unsafe { describe(0, info, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host passes a place to write to.
        unsafe { describe(index, info, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: the host passes two ids of 16 bytes each, and a place to write to.
        unsafe {
            let is_ours = class.cast::<[u8; 16]>().as_ref() == Some(self.0.cid);
            if !is_ours || interface.is_null() || object.is_null() {
                return kInvalidArgument;
            }
            let component = Component::new().map(ComWrapper::new);
            let Some(unknown) = component.and_then(|it| it.to_com_ptr::<FUnknown>()) else {
                return kInternalError;
            };
            ((*(*unknown.as_ptr()).vtbl).queryInterface)(unknown.as_ptr(), interface.cast(), object)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes a place to write to.
        unsafe { describe(index, info, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host passes a place to write to.
        unsafe { describe(index, info, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
