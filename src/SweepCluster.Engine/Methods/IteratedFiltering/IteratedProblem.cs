using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>Regions that are fitted together, with all that follows from the job alone, and so may number their tiles.</summary>
internal sealed class IteratedProblem
{
    /// <summary>With more members, the profile of one's own parameter leaves the others out, so that time stays in proportion.</summary>
    private const int MostMembersOfSmall = 3;

    public IteratedProblem(Job job, FitProblem problem)
    {
        Job = job;
        Whole = new(problem);
        Starts = Whole.Size == 0 ? 0 : job.Optimiser.Starts ?? Math.Clamp(2 * problem.Widest, 8, 24);

        // A matrix that follows from a few parameters would take hundreds of profiles.
        bool IsWanted(FitProblem within, Target target) =>
            !target.IsDerived || !within.Members[target.Member].NameOf(target.Parameter).Contains('[', StringComparison.Ordinal);

        IEnumerable<ProfileAxis> OwnAxes(int member)
        {
            var alone = new SearchSpace(problem.Alone(member));
            return alone.Problem.Targets.Where(target => IsWanted(alone.Problem, target))
                .Where(target => target.IsDerived || !alone.Problem.Parameters[target.Axes[0]].IsShared)
                .Select(target => new ProfileAxis(alone, target));
        }

        var isLarge = Whole.Members > MostMembersOfSmall;
        Axes = !job.Optimiser.Intervals ? [] :
        [
            .. problem.Targets.Where(target => isLarge ? target.IsShared : IsWanted(problem, target))
                .Select(target => new ProfileAxis(Whole, target)),
            .. Enumerable.Range(0, isLarge ? Whole.Members : 0).SelectMany(OwnAxes),
        ];
        JointAxes = Axes.Count(axis => axis.Space == Whole);
    }

    public Job Job { get; }

    public SearchSpace Whole { get; }

    public RegionPlan First => Whole.Problem.Members[0];

    public int Starts { get; }

    /// <summary>The parameters that get a profile.</summary>
    public ProfileAxis[] Axes { get; }

    /// <summary>How many of them, from the first, are profiled in the whole group.</summary>
    public int JointAxes { get; }

    /// <summary>The member that a parameter belongs to, or the first that shares it.</summary>
    public int MemberOf(ProfileAxis axis) => Whole.Problem.MemberOf(axis.Space.Problem.Members[axis.Target.Member]);

    /// <summary>The places among <see cref="Axes"/> of a member's parameters, shared ones too.</summary>
    public IEnumerable<int> AxesOf(int member)
    {
        bool IsOfMember(ProfileAxis axis) =>
            axis.Target.IsShared ? Whole.Problem.Places[member].Contains(axis.Place!.Value) : MemberOf(axis) == member;

        return Enumerable.Range(0, Axes.Length).Where(number => IsOfMember(Axes[number]));
    }
}
