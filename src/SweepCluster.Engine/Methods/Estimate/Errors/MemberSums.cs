using SweepCluster.Engine.Fitting;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Adds up the derivatives of all members once, so that leaving out any one of them is quick.</summary>
internal sealed class MemberSums
{
    private readonly Calibration calibration;
    private readonly FitProblem problem;

    // By the shared parameters.
    private readonly OtherRegions.Derivatives[] members;
    private readonly OtherRegions.Derivatives total;

    public MemberSums(Calibration calibration)
    {
        this.calibration = calibration;
        problem = calibration.Problem;
        members = [.. Enumerable.Range(0, problem.Members.Count).Select(OfMember)];
        total = members.Aggregate((sum, next) => sum.Plus(1, next));
    }

    public OtherRegions Without(int member)
    {
        var places = problem.Places[member];
        var estimate = calibration.Estimate;
        var sums = total.Plus(-1, members[member]).Reduce(
            Array.ConvertAll(places, place => place < problem.Common ? place : -1),
            [.. Enumerable.Range(0, problem.Common).Except(places).Where(IsFreeToMove)]);
        return new(problem.PositionOf(member, estimate.Position), estimate.Loss - estimate.Parts[member].Loss, sums);
    }

    private OtherRegions.Derivatives OfMember(int member)
    {
        var places = problem.Places[member];
        var part = calibration.Estimate.Parts[member];
        return new OtherRegions.Derivatives(part.Gradient, part.Curvature!, calibration.GradientCovariance(member)).Reduce(
            [.. Enumerable.Range(0, problem.Common).Select(place => Array.IndexOf(places, place))],
            [.. Enumerable.Range(0, places.Length).Where(axis => places[axis] >= problem.Common && IsFreeToMove(places[axis]))]);
    }

    private bool IsFreeToMove(int place) => !problem.IsStepped[place] && calibration.Estimate.Position[place] is > 0 and < 1;
}
