"""The likelihood under a logistic-normal prior: the kernels behind the default method for it.

Here the topic proportions cannot be integrated out, so they are sampled. Three sets of
coordinates describe one point:

- the *logits*, whose softmax is the proportions;
- ``z``, in which the prior is standard normal, however near to singular its covariance is;
- ``u``, in which the *proposal*, a Student t that imitates the posterior, is standard.

The proposal starts at the posterior's mode, with the curvature there. The posterior is skewed,
which makes the mode a poor centre, so stochastic approximation then moves the proposal towards
the best variational Gaussian. With few topics, importance sampling from it is often enough.
Otherwise its draws are annealed to the posterior (Neal, 2001) with Hamiltonian moves. Either way
the mean weight is unbiased: a poor proposal costs variance, and cannot cause bias.

In the order of the modules:

- `density` evaluates the posterior and its gradient at sixteen points, one in each lane.
- `curvature` averages the Hessian over such points, and turns it into the proposal's spread.
- `fit` finds the mode and refines the proposal.
- `chains` draws from the proposal and anneals.
- `sampler` makes one round of these, and judges its weights.
- `precise` is the same posterior in float64, for `mc`, `laplace-is` and what float32 cannot hold.
- `run` spends rounds on each document until its error is small.
"""
