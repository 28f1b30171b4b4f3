namespace SweepCluster.Inputs.Data.Sections;

/// <summary>One region cannot be fitted. That ends the run if the spec names the region, and otherwise only skips it.</summary>
internal sealed class CannotFitException(string reason) : Exception(reason);
