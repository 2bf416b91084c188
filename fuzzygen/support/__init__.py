"""What every layer needs: array helpers, wording, errors, options, questions, safe writes and deadlines."""
