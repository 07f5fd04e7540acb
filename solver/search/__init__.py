"""The genetic machinery that patient plans and Team Orienteering share."""
