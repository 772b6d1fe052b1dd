-- What Ardour gives to a script.
std = "lua53"
read_globals = {
  "ARDOUR", "AudioEngine", "C", "Evoral", "PBD", "Session", "Temporal",
  "close_session", "create_session", "load_session", "sleep",
}
