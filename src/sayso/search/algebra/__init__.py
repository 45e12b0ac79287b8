"""Powers, sums and rules that peel: how terms unify under the equations, and what all three add to the intruder."""
