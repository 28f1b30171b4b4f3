using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Planning;

/// <summary>
/// The compiled models of the regions that bind a model alike and are observed alike, each made when first wanted. A point is one
/// value for each axis of <see cref="Bound"/>. Thread-safe.
/// </summary>
internal sealed class KernelCache
{
    private readonly Memo<Dependence, CompiledModel> losses = new();
    private readonly Memo<TraceKey, CompiledModel> traces = new();
    private readonly Memo<string, KernelCache> byAxes = new();
    private readonly Memo<(Timeline, string Channels), KernelCache> byRows = new();
    private readonly Memo<Type, IModelPart> parts = new();
    private readonly PointProgram parameters;
    private readonly PointProgram constraints;

    public KernelCache(BoundModel bound, Timeline timeline, IReadOnlyList<Comparison> comparisons)
    {
        Bound = bound;
        Timeline = timeline;
        Comparisons = comparisons;
        Source = RecurrenceBuilder.Build(bound, timeline, new LossObserver(comparisons));
        Reported = [.. Enumerable.Range(0, Source.Values.Count).Where(parameter => !bound.IsDisplaced[parameter])];
        Varying = Array.FindAll(Reported, parameter => Source.Values[parameter].DependsOn(Dependence.Axes));
        parameters = new(Source.Values);
        constraints = new([.. Source.Constraints.Select(constraint => constraint.Value)]);
    }

    public BoundModel Bound { get; }

    public Timeline Timeline { get; }

    /// <summary>One for each channel of observations.</summary>
    public IReadOnlyList<Comparison> Comparisons { get; }

    /// <summary>The loss, before any choice of lanes.</summary>
    public Recurrence Source { get; }

    /// <summary>The parameters that have a meaningful value, by their places in the model.</summary>
    public int[] Reported { get; }

    /// <summary>Those of them that are axes, or derived from one that is.</summary>
    public int[] Varying { get; }

    /// <summary>The loss with its draws, if the model is random. A parameter such as the size of some noise acts on nothing else.</summary>
    public Recurrence WithDraws => field ??= Bound.Model.IsRandom ? Random(new LossObserver(Comparisons), Timeline) : Source;

    /// <summary>The axes that have an effect on the loss.</summary>
    public HashSet<int> ActingAxes => field ??= Node.AxesOf(WithDraws.Initial.Concat(WithDraws.Updates));

    /// <summary>Those of them that leave the model's means as they are, and so only set the size of some draw's noise.</summary>
    public IEnumerable<int> NoiseAxes => ActingAxes.Except(Node.AxesOf(Source.Initial.Concat(Source.Updates))).Order();

    /// <summary>How many nodes one step of the loss has.</summary>
    public int StepNodes => field > 0 ? field : field = Node.Reach(Source.Main.Step).Count;

    public Memo<BoxShape, BoxModel> BoxModels { get; } = new();

    /// <summary>Every parameter's value at a point, in the model's order.</summary>
    public double[] ParametersAt(RegionInputs inputs, ReadOnlySpan<double> point) => parameters.Run(inputs, point);

    /// <summary>The value that each constraint of <see cref="Source"/> has at a point.</summary>
    public double[] ConstrainedAt(RegionInputs inputs, ReadOnlySpan<double> point) => constraints.Run(inputs, point);

    /// <summary>The constraints that a point breaks, each with the value that it has there.</summary>
    public IEnumerable<(Constraint Constraint, double Value)> BrokenAt(RegionInputs inputs, ReadOnlySpan<double> point) =>
        Source.Constraints.Zip(ConstrainedAt(inputs, point)).Where(pair => !pair.First.Bound.Allows(pair.Second));

    public CompiledModel Loss(Dependence lanes) => losses.Get(lanes, () => new(Source, lanes));

    /// <summary>A random model with its draws, built anew at each call. Everything else here is of its means.</summary>
    public Recurrence Random(IObserver observer, Timeline timeline, ParameterChanges? changes = null) =>
        RecurrenceBuilder.BuildRandom(Bound, timeline, observer, changes);

    /// <summary>Whole curves, with every axis as a lane axis.</summary>
    public CompiledModel Trace(IReadOnlyList<Series> series, Timeline timeline, ParameterChanges? changes) => traces.Get(
        new(string.Join(' ', series.Select(one => one.Name)), timeline, changes),
        () => new CompiledModel(RecurrenceBuilder.Build(Bound, timeline, new Recorder(series), changes), Dependence.Axes));

    /// <summary>The same model with these parameters as its axes, in this order. Other axes become values that the region fixes.</summary>
    public KernelCache WithAxes(IReadOnlyList<int> axes) => byAxes.Get(string.Join(' ', axes), () =>
    {
        Binding[] bindings = [.. Bound.Bindings.Select(binding => binding is Binding.Axis ? new Binding.Regional() : binding)];
        foreach (var (axis, parameter) in axes.Index())
        {
            bindings[parameter] = new Binding.Axis(axis);
        }

        return bindings.SequenceEqual(Bound.Bindings)
            ? this
            : new(new(Bound.Model, bindings) { OtherUses = Bound.OtherUses, DelayLengths = Bound.DelayLengths }, Timeline, Comparisons);
    });

    /// <summary>The same model on other rows, or with other observations on them.</summary>
    public KernelCache WithRows(Timeline timeline, IReadOnlyList<Comparison> comparisons) => byRows.Get(
        (timeline, string.Join('\0', comparisons.Select(one => $"{one.Series.Name} {one.Coverage}"))),
        () => timeline == Timeline && comparisons.SequenceEqual(Comparisons) ? this : new(Bound, timeline, comparisons));

    /// <summary>This model's one instance of a part.</summary>
    public T Get<T>()
        where T : class, IModelPart<T> => (T)parts.Get(typeof(T), () => T.Create(this));

    private sealed record TraceKey(string Series, Timeline Timeline, ParameterChanges? Changes);
}
