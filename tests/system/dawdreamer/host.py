"""Plays a clip twice through the VST3 in DawDreamer, and opens its window in between.

Usage: host.py BUNDLE CLIP FOLDER. It prints "open" as the window opens, and goes on once that has
been closed. No block is processed meanwhile. FOLDER gets the saved state and each pass's audio.
"""

import sys
from pathlib import Path

import dawdreamer

SAMPLE_RATE = 48_000
BEATS = 32


def main(bundle: str, clip: str, folder: Path) -> None:
    engine = dawdreamer.RenderEngine(SAMPLE_RATE, 512)
    engine.set_bpm(120.0)
    plugin = engine.make_plugin_processor("budwood", bundle)
    engine.load_graph([(plugin, [])])
    names = [it["name"] for it in plugin.get_parameters_description()]
    # Preview's second value is On.
    plugin.set_parameter(names.index("Preview"), 0.5)

    def play(name: str) -> None:
        plugin.load_midi(clip, beats=True)
        engine.render(BEATS, beats=True)
        (folder / name).write_bytes(engine.get_audio()[0].astype("<f4").tobytes())

    play("first.raw")
    print("open", flush=True)
    plugin.open_editor()
    plugin.save_state(str(folder / "state"))
    print(plugin.get_parameter_text(names.index("Variation")), flush=True)
    play("second.raw")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
