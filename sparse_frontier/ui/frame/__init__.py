"""What surrounds every page: its header, the controls, the proof and any refusal."""
