using MathNet.Numerics.LinearAlgebra;
using SweepCluster.Engine.Methods.Estimate;
using SweepCluster.Testing.Coverage;
using static SweepCluster.Engine.Tests.Estimating.Errors.Dense;

namespace SweepCluster.Engine.Tests.Estimating.Errors;

public sealed class ErrorShapeTests
{
    private const int Days = 24;

    /// <summary>One day is missing, and the last week is not whole.</summary>
    private static readonly int[] Weekdays = [.. Enumerable.Range(3, Days + 1).Where(day => day != 9).Select(day => day % 7)];

    public static MatrixTheoryData<double, bool, bool> Shapes => new([0, 0.7], [false, true], [false, true]);

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_shape_multiplies_as_its_matrix_does_and_has_its_diagonal(double correlation, bool isWeekly, bool isCumulative)
    {
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(1, Days).Select(day => day * random.NextDouble())];
        var shape = new ErrorShape(Draw(), Draw(), correlation, isWeekly ? Weekdays : null, isCumulative);
        var vector = Column(Draw()) - 5;

        AssertClose(shape.Covariance() * vector, shape.Times([.. vector]));
        AssertClose(shape.Covariance().Diagonal(), shape.Variances());
        Assert.Equal(1, shape.VarianceOf([.. vector]) / vector.DotProduct(shape.Covariance() * vector), 1e-12);
    }

    [Fact]
    public void Every_candidate_has_the_restricted_likelihood_and_the_scale_of_its_matrix()
    {
        var residuals = Wave(isTotal: false);
        var family = new ShapeFamily(residuals, [.. Enumerable.Range(0, Days)]);

        var expected = family.Candidates.Select(candidate => Reml(residuals, family, candidate)).ToList();

        Assert.Equal((10 * 7 * 2, Days - 2), (family.Candidates.Count, family.Freedom));
        AssertClose(expected.Select(one => one.LogWeight), family.Candidates.Select(candidate => candidate.LogWeight));
        AssertClose(expected.Select(one => one.Scale), family.Candidates.Select(candidate => candidate.Scale));
    }

    /// <summary>Otherwise the weights of totals and of plain counts do not compare, and short totals get narrow intervals.</summary>
    [Fact]
    public void A_candidate_for_the_changes_of_a_total_is_weighed_as_a_covariance_of_the_totals()
    {
        var totals = Wave(isTotal: true);
        var family = new ShapeFamily(totals.Changes(), [.. Enumerable.Range(0, Days)]);

        var expected = family.Candidates.Select(candidate => Reml(totals, family, candidate)).ToList();

        AssertClose(expected.Select(one => one.Scale), family.Candidates.Select(candidate => candidate.Scale));
        AssertClose(expected.Select(one => one.LogWeight), family.Candidates.Select(candidate => candidate.LogWeight));
    }

    [Fact]
    public void Standardised_residuals_are_those_of_weighted_least_squares()
    {
        var residuals = Wave(isTotal: false);
        var family = new ShapeFamily(residuals, [.. Enumerable.Range(0, Days)]);
        var shape = new ErrorShape(residuals.Declared!, residuals.Means);
        var whitening = CreateMatrix.DenseOfDiagonalVector(1 / shape.Covariance().Diagonal().PointwiseSqrt());
        var slopes = whitening * CreateMatrix.DenseOfColumnArrays(residuals.Slopes);
        var hat = slopes * slopes.PseudoInverse();
        var values = whitening * Column(residuals.Values);

        var (standardised, bias) = family.Standardised(shape);

        AssertClose(values - hat * values, standardised);
        Assert.Equal(Enumerable.Range(1, Days - 1).Sum(i => hat[i, i - 1]) / (Days - 2), bias, 1e-9);
    }

    /// <summary>Counts as they are reported, around a wave whose height and time are fitted.</summary>
    private static Residuals Wave(bool isTotal)
    {
        double[] Summed(IEnumerable<double> daily) => [.. daily.Select((value, i) => isTotal ? daily.Take(i + 1).Sum() : value)];
        double[] daily = [.. Enumerable.Range(0, Days).Select(day => 400 * Math.Exp(-(day - 15) * (day - 15) / 60.0))];
        var counts = Noises.AsReported(daily, new(1));
        var means = Summed(daily);
        double[][] slopes = [means, Summed(daily.Select((mean, day) => mean * (day - 15) / 30))];
        return new(Summed(counts.Zip(daily, (a, b) => a - b)), means, slopes, Array.ConvertAll(means, Math.Sqrt), null, Weekdays);
    }

    /// <summary>REML by its definition: the likelihood of orthonormal contrasts that no fit can move, times the prior.</summary>
    private static (double LogWeight, double Scale) Reml(Residuals residuals, ShapeFamily family, ShapeFamily.Candidate candidate)
    {
        var contrasts = CreateMatrix.DenseOfColumnVectors(CreateMatrix.DenseOfRowArrays(residuals.Slopes).Kernel());
        var covariance = (contrasts.Transpose() * family.ShapeOf(candidate with { Scale = 1 }).Covariance() * contrasts).Cholesky();
        var values = Column(residuals.Values) * contrasts;
        var squares = values * covariance.Solve(values);

        var isAsDeclared = candidate is { Function.IsDeclared: true, Correlation: 0, IsWeekly: false };
        var hasCountingPart = candidate.Sizes.Independent[0] > 0;
        var prior = (isAsDeclared ? 10 : hasCountingPart ? 0.25 : 1) * Math.Pow(1 - candidate.Correlation, 1.5);
        return (Math.Log(prior) - covariance.DeterminantLn / 2 - values.Count / 2.0 * Math.Log(squares), Math.Sqrt(squares / values.Count));
    }
}
