"""Communities through change: refits, snapshots and the tracking of keys."""
