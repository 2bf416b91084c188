"""What every layer needs: arrays, wording, errors, options, atomic writes and the deadline of a solve."""
