using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Reading;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>A file that gives regions their own values of some parameters.</summary>
internal interface IParameterSource
{
    IReadOnlyCollection<string> Parameters { get; }

    ReadingLog Log { get; }

    /// <summary>Null if the file has none for the region.</summary>
    /// <exception cref="CannotFitException">It has more than one.</exception>
    RegionValue? Find(Area region, string parameter);
}

/// <summary>A number, or a date's day number.</summary>
internal readonly record struct RegionValue(double Number, bool IsDate = false);
