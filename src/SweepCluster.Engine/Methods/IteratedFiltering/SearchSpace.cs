using SweepCluster.Engine.Fitting;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>A problem as iterated filtering sees it. A point is a <see cref="SearchScale"/> for each of its parameters.</summary>
internal sealed class SearchSpace(FitProblem problem)
{
    public FitProblem Problem => problem;

    public SearchScale[] Coordinates { get; } = Array.ConvertAll(problem.Parameters, parameter => new SearchScale(parameter));

    public int Size => Coordinates.Length;

    public int Members => problem.Members.Count;

    /// <summary>
    /// How much of the steps' covariance one pass replaces. A pass shows the shape of the likelihood in a few directions only, so more
    /// parameters take more passes, as do more members, each of which adds noise to the shared ones.
    /// </summary>
    public double LearningRate => Math.Min(0.3, 1.8 / (problem.Widest + 3)) / Math.Sqrt(Math.Sqrt(Members));

    /// <summary>The passes in which the steps' covariance is replaced so many times over.</summary>
    public int Passes(double renewals) => (int)Math.Ceiling(renewals / LearningRate - 1e-9);

    public double[] PointOf(double[] position) => [.. Coordinates.Zip(position, (coordinate, one) => coordinate.OfPosition(one))];

    public double[] PositionOf(double[] point) => [.. Coordinates.Zip(point, (coordinate, place) => coordinate.PositionAt(place))];

    /// <summary>The values of one member's free parameters.</summary>
    public double[] ValuesOf(int member, double[] point) =>
        Array.ConvertAll(problem.Places[member], place => Coordinates[place].ValueAt(point[place]));

    public bool KeepsBounds(double[] point) =>
        problem.Members.Index().All(one => !one.Item.Free.Kernels.BrokenAt(one.Item.Inputs, ValuesOf(one.Index, point)).Any());
}
