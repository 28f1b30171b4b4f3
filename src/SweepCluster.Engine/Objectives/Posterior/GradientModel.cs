using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Objectives;

/// <summary>The program that gives a region's raw loss with its gradient by the values of all free parameters, in reverse mode.</summary>
internal sealed class GradientModel : IModelPart<GradientModel>
{
    /// <summary>
    /// A comparison of the time with more parameters than this is taken for a cap on a curve, at which nothing jumps. If something does,
    /// the chains are slower, but still exact.
    /// </summary>
    private const int MostAxesOfSwitch = 3;

    private readonly Memo<SimdWidth, ReverseProgram> programs = new();
    private readonly ReverseRecurrence recurrence;

    private GradientModel(KernelCache kernels)
    {
        // A prior may have no upper limit, so the losses take the form that keeps its digits at any size.
        Comparison[] comparisons = [.. kernels.Comparisons.Select(one => one with { Series = one.Series with { IsLarge = true } })];
        recurrence = new(RecurrenceBuilder.Build(kernels.Bound, kernels.Timeline, new LossObserver(comparisons)), kernels.Bound.Axes);

        // The losses have comparisons of their own, at which nothing jumps. Under adaptive steps a switch has an exact derivative.
        var means = RecurrenceBuilder.Build(kernels.Bound, kernels.Timeline, new PredictionRecorder(comparisons));
        static bool IsSwitch(Node node) =>
            node.Operation?.IsStepFunction() == true && node.DependsOn(Dependence.Step) && !node.DependsOn(Dependence.State);
        var ofSwitches = Node.Reach(means.Updates, keeps: IsSwitch).Select(node => Node.AxesOf([node]));
        Stepped = [.. ofSwitches.Where(axes => axes.Count <= MostAxesOfSwitch).SelectMany(axes => axes)];
        Stepped.UnionWith(kernels.ActingAxes.Where(axis => recurrence.Gradient[axis].Constant == 0));
    }

    /// <summary>The axes along which the loss jumps, so that its gradient is no guide, such as a lockdown's first day.</summary>
    public HashSet<int> Stepped { get; }

    public static GradientModel Create(KernelCache kernels) => new(kernels);

    public ReverseProgram ProgramFor(SimdWidth width) => programs.Get(width, () => new(recurrence, InstructionSet.For(width)));
}
