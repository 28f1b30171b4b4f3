using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Simulators;

namespace SweepCluster.Engine.Plans;

/// <summary>The compiled models of the regions that have one shape and one coverage, each made when first wanted. Thread-safe.</summary>
internal sealed class Family
{
    private readonly Dictionary<object, CompiledModel> compiled = [];
    private readonly LossKind lossKind;
    private readonly Comparison comparison;
    private readonly PointProgram parameters;
    private readonly PointProgram constraints;

    public Family(Shape shape, Timeline timeline, Comparison comparison, LossKind lossKind)
    {
        (Shape, Timeline, this.comparison, this.lossKind) = (shape, timeline, comparison, lossKind);
        Source = RecurrenceBuilder.Build(shape, timeline, new LossObserver(comparison, lossKind));
        Reported = [.. Enumerable.Range(0, Source.Values.Count).Where(parameter => !shape.IsDisplaced[parameter])];
        Varying = Array.FindAll(Reported, parameter => Source.Values[parameter].DependsOn(Dependence.Axes));
        (parameters, constraints) = (new(Source.Values), new([.. Source.Constraints.Select(constraint => constraint.Value)]));
    }

    public Shape Shape { get; }

    public Timeline Timeline { get; }

    /// <summary>The loss, before any choice of lanes.</summary>
    public Recurrence Source { get; }

    /// <summary>The parameters that have a meaningful value, by their places in the model.</summary>
    public int[] Reported { get; }

    /// <summary>Those of them that are swept, or derived from one that is.</summary>
    public int[] Varying { get; }

    /// <summary>Every parameter's value at a point, in the model's order.</summary>
    public double[] ParametersAt(Feed feed, ReadOnlySpan<double> axes) => parameters.Run(feed, axes);

    /// <summary>The constraints that a point breaks, each with the value that it has there.</summary>
    public IEnumerable<(Constraint Constraint, double Value)> BrokenAt(Feed feed, ReadOnlySpan<double> axes) =>
        Source.Constraints.Zip(constraints.Run(feed, axes)).Where(pair => !pair.First.Bound.Allows(pair.Second));

    public CompiledModel Loss(Dependence lanes) => Find((nameof(Loss), lanes), () => new(Source, lanes));

    public CompiledModel Screen(Dependence lanes) =>
        Find((nameof(Screen), lanes), () => new(RecurrenceBuilder.Build(Shape, Timeline, new ReplicateScreen(comparison)), lanes));

    /// <summary>The loss with the sampled parameters as its lane axes. The priors' densities follow the parameters' values.</summary>
    public CompiledModel Posterior(IReadOnlyList<int> sampled, IReadOnlyList<Formula> densities) => Find(
        nameof(Posterior),
        () => new(
            RecurrenceBuilder.Build(Shape.Varying(sampled), Timeline, new LossObserver(comparison, lossKind), extras: densities),
            Dependence.Axes));

    /// <summary>Series that have one delay, with every axis as a lane axis.</summary>
    public CompiledModel Trace(IReadOnlyList<Series> series, Timeline timeline, IReadOnlyDictionary<int, Formula>? changes) => Find(
        (string.Join(' ', series.Select(one => one.Name)), timeline, changes),
        () => new(RecurrenceBuilder.Build(Shape, timeline, new Recorder(series), changes), Dependence.Axes));

    private CompiledModel Find(object key, Func<CompiledModel> compile)
    {
        lock (compiled)
        {
            return compiled.TryGetValue(key, out var model) ? model : compiled[key] = compile();
        }
    }
}
