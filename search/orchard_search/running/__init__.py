"""Getting work done and keeping it: shards, workers, the cluster and checkpoints."""
