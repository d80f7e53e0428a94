"""What a claim is, judging one case, results and stored counterexamples."""
