//! `cargo xtask`: builds, tries and installs Budwood.

fn main() -> anyhow::Result<()> {
    nice_plug_xtask::main()
}
