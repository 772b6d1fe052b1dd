//! How hosts list the parameters.

use std::collections::BTreeSet;

use xtask::host::{Clap, Plugin};

use crate::bench::BUNDLES;

#[test]
fn every_parameter_is_in_a_named_group_that_is_the_same_in_both_formats() {
    let mut plugin = Clap::load(&BUNDLES.clap()).unwrap();
    let (groups, parameters) = (plugin.groups(), plugin.parameters());
    let group_of = |name: &str| &groups[parameters.iter().position(|it| it.name == name).unwrap()];
    assert_eq!(["k", "Mix Steps", "Fit"].map(group_of), ["Growth", "Mix", "Key and Chords"]);
    let names = BTreeSet::from_iter(groups);
    assert!(!names.contains(""));
    #[cfg(feature = "system-tests")]
    assert_eq!(
        BTreeSet::from_iter(xtask::host::Vst3::load(&BUNDLES.vst3()).unwrap().groups()),
        names
    );
}

#[test]
fn remote_control_pages_begin_with_the_front_and_have_each_parameter_once() {
    let mut plugin = Clap::load(&BUNDLES.clap()).unwrap();
    let (pages, parameters) = (plugin.pages(), plugin.parameters());
    let name = |id: &u32| parameters.iter().find(|it| it.id == *id).unwrap().name.as_str();
    assert_eq!(
        Vec::from_iter(pages[0].iter().map(name)),
        ["k", "Variation", "System", "Mode", "Length", "Fit", "Shape", "Fills"]
    );
    let paged = pages.concat();
    assert_eq!([paged.len(), BTreeSet::from_iter(&paged).len()], [parameters.len(); 2]);
}
