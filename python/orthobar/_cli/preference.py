"""Which model answers when none is named."""

#: The first of these that has parameters for all the fluids. Peng-Robinson has every fluid, so the
#: last is reached only by naming one of its parameter sets.
PREFERRED_MODELS = ("bonded-dipolar", "pc-saft", "peng-robinson", "dipolar-square-well")
