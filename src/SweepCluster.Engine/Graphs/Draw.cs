using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>A place in a model at which a random number is drawn: once at the start or in a step, or once at a row's end.</summary>
/// <remarks>
/// Its node's first arguments are those of <see cref="Distribution"/>, one of which is out of range if anything is. Any further ones
/// are what the file states in their place, and serve only <see cref="Objection"/>.
/// </remarks>
/// <param name="Number">Tells it from the model's other draws. It depends on the model alone, so it can number random streams.</param>
/// <param name="Written">The form in which the file states it.</param>
/// <param name="Place">Where the file does.</param>
internal sealed record Draw(int Number, Distribution Written, JobPlace Place)
{
    /// <summary>The form that is sampled.</summary>
    public Distribution Distribution => Written.Standard;

    /// <summary>The entry that it belongs to, such as <c>infections[child]</c>.</summary>
    public string Owner { get; init; } = "";

    /// <summary>For a draw of transitions, their names. Their rates are the further arguments.</summary>
    public IReadOnlyList<string> Transitions { get; init; } = [];

    /// <summary>The state that those transitions leave, if any. It is the first argument.</summary>
    public string? From { get; init; }

    /// <summary>What is wrong, as in "in infections, p of Binomial is 1.2, but must be at least 0 and at most 1".</summary>
    /// <param name="values">The value of each of its node's arguments, in a lane that the sampler refused.</param>
    public string Objection(IReadOnlyList<double> values) =>
        ObjectionIfAny([.. values.Select(value => (double?)value)])
        ?? $"in {Owner}, {(Transitions.Count > 0 ? "the flow" : $"an argument of {Written.Name}")} is too large to draw from";

    /// <summary>The same where only some values are known, or null if the sampler would take those.</summary>
    public string? ObjectionIfAny(double?[] values)
    {
        var stated = values[Distribution.Arguments.Count..];
        if (Distribution.Objection(values[..^stated.Length]) is not { } ofSampled)
        {
            return null;
        }

        var rate = new Argument("rate", new Bound(Operation.GreaterOrEqual, 0));
        var ofRate = Transitions.Zip(stated, (name, value) => rate.Objection($"the rate of {name}", value ?? 0))
            .FirstOrDefault(objection => objection is not null);
        var ofState = From is null ? null : Distribution.Arguments[0].Objection($"in {Owner}, the state {From}", values[0] ?? 0);
        return ofState ?? ofRate ?? $"in {Owner}, {(Written == Distribution ? null : Written.Objection(stated)) ?? ofSampled}";
    }
}
