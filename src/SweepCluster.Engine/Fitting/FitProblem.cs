using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// The regions that are fitted together, called its members, with all their free parameters as one vector of positions. The shared
/// parameters come first, then each member's own. A single region's vector is in the order of its own free parameters.
/// </summary>
internal sealed class FitProblem
{
    /// <summary>With more members, work on one member's own parameters leaves the others out, so that time stays in proportion.</summary>
    private const int MostMembersOfSmall = 6;

    private readonly FitProblem? whole;
    private readonly FitProblem?[] alone;

    // A sum of squares below this is nothing but rounding.
    private readonly double rounding;

    public FitProblem(RegionGroup group, FitProblem? whole = null)
    {
        this.whole = whole;
        Members = group.Regions;
        List<FreeParameter> all = [.. Members.Count == 1 ? Members[0].Free.Parameters : group.Shared];
        Common = all.Count;

        int PlaceOf(FreeParameter parameter)
        {
            if (Members.Count == 1 || parameter.IsShared)
            {
                return all.FindIndex(other => other.Index == parameter.Index);
            }

            all.Add(parameter);
            return all.Count - 1;
        }

        Places = [.. Members.Select(member => member.Free.Parameters.Select(PlaceOf).ToArray())];
        Parameters = [.. all];
        alone = new FitProblem?[Members.Count];
        var channels = Members.SelectMany(member => member.Inputs.Channels);
        rounding = 1e-200 + 1e-16 * channels.Sum(channel => channel.Values.Sum(observed => observed.Value * observed.Value));
    }

    public IReadOnlyList<RegionPlan> Members { get; }

    public FreeParameter[] Parameters { get; }

    /// <summary>How many parameters, from the first, belong to no one member's own block.</summary>
    public int Common { get; }

    /// <summary>By member, where each of its free parameters lies in the vector.</summary>
    public int[][] Places { get; }

    public Target[] Targets => field ??= Target.AllOf(this);

    public bool IsLarge => Members.Count > MostMembersOfSmall;

    /// <summary>The most free parameters that any member has, and at least 1.</summary>
    public int Widest => Math.Max(1, Places.Max(places => places.Length));

    /// <summary>Whether some parameter is no axis of the grid.</summary>
    public bool LeavesGrid => Members.Any(member => member.Free.Parameters.Count > member.Grid.Axes.Count);

    public bool IsLikelihood => Members[0].Kernels.Comparisons[0].Series.Loss.IsLikelihood;

    /// <summary>That of the whole group, even for one member alone.</summary>
    public LossScale Scale => field ??= whole?.Scale ?? Members.Select(member => member.Scale).Aggregate((sum, next) => sum.Plus(next));

    /// <summary>Whether each parameter has no gradient, and so moves only by jumps.</summary>
    public bool[] IsStepped => field ??= FindStepped();

    private Dictionary<RegionPlan, int> MemberNumbers => field ??= Members.Index().ToDictionary(one => one.Item, one => one.Index);

    private Dictionary<(int? Member, int Parameter), int> TargetNumbers => field ??=
        Targets.Index().ToDictionary(one => (one.Item.IsShared ? (int?)null : one.Item.Member, one.Item.Parameter), one => one.Index);

    /// <summary>The rise in the loss at one standard error from the best fit. Every tolerance is a share of it.</summary>
    public double OneSigmaRise(double loss) => Scale.OneSigmaRise(Math.Max(loss, rounding));

    /// <summary>How many losses cannot be told from the best. For a likelihood they are within 0.1 of it.</summary>
    public int Reaching(double best, IEnumerable<double> losses) => losses.Count(loss => loss <= best + 0.2 * OneSigmaRise(best));

    /// <summary>How many positions are stored with each end of a target's intervals.</summary>
    public int PositionsAtEnd(Target target) => target.IsShared ? Parameters.Length : Places[target.Member].Length;

    public double[] PositionOf(int member, double[] position) => Vectors.Pick(position, Places[member]);

    /// <summary>Writes a member's positions into the vector.</summary>
    public void Put(int member, double[] own, double[] position)
    {
        for (var axis = 0; axis < own.Length; axis++)
        {
            position[Places[member][axis]] = own[axis];
        }
    }

    public int MemberOf(RegionPlan region) => MemberNumbers[region];

    /// <summary>The place among <see cref="Targets"/> of one of a member's parameters, which may be shared.</summary>
    public int NumberOf(int member, int parameter) =>
        TargetNumbers.TryGetValue((member, parameter), out var number) ? number : TargetNumbers[(null, parameter)];

    /// <summary>The problem of one member without the others.</summary>
    public FitProblem Alone(int member) => Members.Count == 1 ? this : alone[member] ??= new(new([Members[member]]), this);

    private bool[] FindStepped()
    {
        var isStepped = Array.ConvertAll(Parameters, _ => true);
        foreach (var (member, places) in Members.Zip(Places))
        {
            Array.ForEach(TangentModel.Of(member).Smooth, axis => isStepped[places[axis]] = false);
        }

        return isStepped;
    }
}
