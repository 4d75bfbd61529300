"""One module per statistic: arrays in, a frozen result out, no input or output."""
