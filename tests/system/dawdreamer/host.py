"""Plays FOLDER/loop.mid through the VST3 in DawDreamer, before and after its window is used.

Usage: host.py BUNDLE FOLDER. It prints "open" as the window opens, and goes on once that has been
closed. No block is processed meanwhile. It then prints the Variation, and that of a new instance
with the saved state. FOLDER gets the audio of each pass.
"""

import sys
from pathlib import Path

import dawdreamer

SAMPLE_RATE = 48_000
BEATS = 32


class Track:
    def __init__(self, bundle: str, folder: Path) -> None:
        self.folder = folder
        self.engine = dawdreamer.RenderEngine(SAMPLE_RATE, 512)
        self.engine.set_bpm(120.0)
        self.plugin = self.engine.make_plugin_processor("budwood", bundle)
        self.engine.load_graph([(self.plugin, [])])
        self.names = [it["name"] for it in self.plugin.get_parameters_description()]

    def play(self, name: str) -> None:
        self.plugin.load_midi(str(self.folder / "loop.mid"), beats=True)
        self.engine.render(BEATS, beats=True)
        (self.folder / name).write_bytes(self.engine.get_audio()[0].astype("<f4").tobytes())

    def print_variation(self) -> None:
        print(self.plugin.get_parameter_text(self.names.index("Variation")), flush=True)


def main(bundle: str, folder: Path) -> None:
    track = Track(bundle, folder)
    # Preview's second value is On.
    track.plugin.set_parameter(track.names.index("Preview"), 0.5)
    # The first pass is for Budwood to hear the track.
    track.play("before")
    track.play("before")

    print("open", flush=True)
    track.plugin.open_editor()
    track.plugin.save_state(str(folder / "state"))
    track.print_variation()
    track.play("after")

    reopened = Track(bundle, folder)
    reopened.plugin.load_state(str(folder / "state"))
    reopened.print_variation()
    reopened.play("reopened")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
