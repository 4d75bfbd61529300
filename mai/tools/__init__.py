"""Methods beside the MAI job, each in one home and independent of the others."""
