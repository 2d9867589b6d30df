"""The Agent: a learner that lives outside an experiment, and can be saved."""
