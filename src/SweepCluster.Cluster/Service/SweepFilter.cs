namespace SweepCluster.Cluster.Service;

/// <summary>Chooses among sweeps. A part that is null admits every sweep, and letter case never matters.</summary>
/// <param name="Name">A part of the name.</param>
/// <param name="Owner">The whole of the owner.</param>
/// <param name="States">The states of which the sweep must be in one.</param>
internal sealed record SweepFilter(string? Name, string? Owner, IReadOnlyList<SweepState>? States)
{
    public bool AdmitsAll => this is { Name: null, Owner: null, States: null };

    /// <summary>Reads states with commas between them.</summary>
    /// <exception cref="SweepServiceException">One is no state.</exception>
    public static IReadOnlyList<SweepState>? ParseStates(string? text) =>
        text?.Split(',', StringSplitOptions.TrimEntries).Select(ParseState).ToList();

    public bool Admits(SweepStatus sweep) =>
        (Name is null || (sweep.Name ?? "").Contains(Name, StringComparison.OrdinalIgnoreCase))
        && (Owner is null || Owner.Equals(sweep.Owner, StringComparison.OrdinalIgnoreCase))
        && (States is null || States.Contains(sweep.State));

    private static SweepState ParseState(string word)
    {
        var states = Enum.GetValues<SweepState>().ToDictionary(state => state.ToString().ToLowerInvariant());
        return states.TryGetValue(word.ToLowerInvariant(), out var found)
            ? found
            : throw new SweepServiceException(
                SweepError.Invalid, $"There is no state '{word}'. The states are: {string.Join(", ", states.Keys)}.");
    }
}
