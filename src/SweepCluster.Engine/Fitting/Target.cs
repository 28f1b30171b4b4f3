using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Fitting;

/// <summary>A parameter that gets a profile: a free one, or one that is derived from two or more.</summary>
/// <param name="Member">The member that it belongs to, or the first that shares it.</param>
/// <param name="Parameter">Its place in the model.</param>
/// <param name="Axes">The member's free parameters that it depends on.</param>
internal sealed record Target(int Member, int Parameter, int[] Axes, bool IsShared = false)
{
    public bool IsDerived => Axes.Length > 1;

    /// <summary>Whether its profile has a quadratic in place of the other members.</summary>
    public bool IsWalkedAlone(FitProblem problem) => problem.IsLarge && !IsShared;

    public int PositionsOfWalk(FitProblem problem) => IsWalkedAlone(problem) ? problem.Places[Member].Length : problem.Parameters.Length;

    /// <summary>The shared parameters, and then those of each member.</summary>
    public static Target[] AllOf(FitProblem problem) =>
    [
        .. problem.Members.SelectMany((_, member) => Free(problem, member))
            .Where(target => target.IsShared)
            .DistinctBy(target => target.Parameter),
        .. problem.Members.SelectMany((region, member) => Free(problem, member).Where(target => !target.IsShared)
            .Concat(Derived(region, member).Where(target => target.IsDerived))),
    ];

    /// <summary>A region's reported parameters that follow from free ones, from however many.</summary>
    public static IEnumerable<Target> Derived(RegionPlan region, int member)
    {
        var kernels = region.Free.Kernels;
        return kernels.Get<DerivedTargets>().All
            .Where(target => region.Free.Reported.Contains(target.Parameter))
            .Select(target => target with { Member = member });
    }

    public static IEnumerable<Target> Free(FitProblem problem, int member) => problem.Members[member].Free.Parameters
        .Select((parameter, axis) => new Target(member, parameter.Index, [axis], parameter.IsShared && problem.Members.Count > 1));

    private sealed record DerivedTargets(Target[] All) : IModelPart<DerivedTargets>
    {
        public static DerivedTargets Create(KernelCache kernels) => new(
        [
            .. kernels.Varying.Where(parameter => kernels.Bound.Bindings[parameter] is not Binding.Axis)
                .Select(parameter => new Target(0, parameter, [.. Node.AxesOf([kernels.Source.Values[parameter]]).Order()])),
        ]);
    }
}
