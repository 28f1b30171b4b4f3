using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>A band holds the curve of every point that the likelihood allows, also where parameters are at their limits.</summary>
public sealed class PinchedBandTests : IDisposable
{
    private const string Influenza = """
        time = "continuous"
        parameters = { population = 648000, re = {}, i0 = {}, ihr = {}, bg = {} }
        let = { inf = "re / 2 * S * I / population", admitted = "ihr * E / 1.5 + bg * population / 7e5" }
        states.S = { initial = "population - E - I", change = "-inf" }
        states.E = { initial = "i0 * population", change = "inf - E / 1.5" }
        states.I = { initial = "i0 * population", change = "E / 1.5 - I / 2" }
        outputs.adm = { value = "admitted", initial = "admitted" }
        """;

    private const string InfluenzaSpec = """
        model = "model.toml"
        data = { file = "data.csv", counts = "week-ending", start = 2024-09-29 }
        fit.loss = "negative-binomial"
        scenario = [{ name = "on", from = 2025-01-05, until = 2025-02-01 }]
        [estimate]
        re = { from = 1.02, to = 1.8 }
        i0 = { from = 1e-8, to = 1e-3, log = true }
        ihr = { from = 0.001, to = 0.02, log = true }
        bg = { from = 0.001, to = 2, log = true }
        dispersion = { from = 2, to = 200, log = true }
        """;

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Weekly_admissions_have_a_band_as_wide_as_the_likelihood_allows_and_one_for_new_counts_in_a_projection()
    {
        // Influenza admissions in Vermont, from the CDC's National Healthcare Safety Network.
        int[] counts = [0, 0, 1, 0, 0, 0, 3, 0, 3, 0, 8, 8, 19, 35];
        var rows = counts.Select((count, week) => $"{new DateOnly(2024, 10, 5).AddDays(7 * week):O},{count}\n");
        folder.Write("model.toml", Influenza);
        folder.Write("data.csv", "date,value\n" + string.Concat(rows));

        var region = Serial.Run(folder.Load(InfluenzaSpec)).Regions[0];

        // A point that fits only 1.88 worse predicts 13.72. These residuals have about twice the variance that the likelihood
        // expects, so the calibrated test allows more, though no worse a fit than the profiles' ends.
        Assert.InRange(region.Series[0].Values[11].CurveBand!.Value.High, 13.72, 16.7);
        var projected = region.Projections[0].Curves[0];
        var observed = region.Series[0].Values[12].CountBand!.Value;
        Assert.Equal(7, projected.CountSpan);
        Assert.Equal(observed.High, 7 * projected.CountHigh![(7 * 12) + 3], 0.1 * observed.High);
        Assert.True(projected.CountHigh[^1] > projected.High![^1]);
    }

    /// <summary>The counts scatter less than is declared, so the plain likelihood is the wider test, and a lattice can apply it.</summary>
    [Theory]
    [InlineData(0.3, 1000)]
    [InlineData(0.26, 400)]
    [InlineData(0.24, 150)]
    public void The_band_of_a_growth_curve_and_of_its_projection_is_that_of_a_search_by_brute_force(double fastest, double largest)
    {
        static double Logistic(double size, double rate, double middle, double t) => size / (1 + Math.Exp(-rate * (t - middle)));
        double[] counts = [.. Enumerable.Range(0, 21).Select(t => Logistic(200, 0.25, 20, t) + (t % 2 == 0 ? 0.5 : -0.5))];
        folder.Write("data.csv", "t,y\n" + string.Concat(counts.Select((count, t) => FormattableString.Invariant($"{t},{count}\n"))));
        folder.Write("model.toml", """
            time = "continuous"
            parameters = { size = {}, rate = {}, middle = {} }
            outputs.y = "size / (1 + exp(-rate * (t - middle)))"
            """);
        var spec = FormattableString.Invariant($$"""
            model = "model.toml"
            data = { file = "data.csv", time_column = "t", count_column = "y", counts = "current" }
            fit = { loss = "normal", sd = 5 }
            estimate.size = { from = 100, to = {{largest}} }
            estimate.rate = { from = 0.15, to = {{fastest}} }
            estimate.middle = { from = 12, to = 36 }
            scenario = [{ name = "on", from = 20, until = 40 }]
            """);

        var region = Serial.Run(folder.Load(spec)).Regions[0];

        // At each rate and middle the loss is a parabola in the size, so the sizes that it allows are known exactly.
        var limit = 25 * (2 * (region.Estimate!.Loss + (21 * Normal.PDFLn(0, 5, 0))) + ChiSquared.InvCDF(1, 0.95));
        var allowed = new List<(double Size, double Rate, double Middle)>();
        foreach (var rate in Enumerable.Range(0, 61).Select(i => double.Lerp(0.15, fastest, i / 60.0)))
        {
            foreach (var middle in Enumerable.Range(0, 481).Select(i => 12 + (i / 20.0)))
            {
                double[] shape = [.. counts.Select((_, t) => Logistic(1, rate, middle, t))];
                var squares = shape.Sum(one => one * one);
                var best = shape.Zip(counts, (one, count) => one * count).Sum() / squares;
                var half = Math.Sqrt((limit - shape.Zip(counts, (one, count) => Math.Pow((best * one) - count, 2)).Sum()) / squares);
                var (least, most) = (Math.Max(100, best - half), Math.Min(largest, best + half));
                allowed.AddRange(least <= most ? [(least, rate, middle), (most, rate, middle)] : []);
            }
        }

        var curve = region.Projections[0].Curves[0];
        Assert.Equal(40, curve.Times![^1]);
        foreach (var (row, t) in curve.Times.Index().Where(time => time.Item % 1 == 0))
        {
            var values = allowed.ConvertAll(point => Logistic(point.Size, point.Rate, point.Middle, t));
            Assert.Equal(values.Min(), curve.Low![row], 0.04 * (values.Max() - values.Min()));
            Assert.Equal(values.Max(), curve.High![row], 0.04 * (values.Max() - values.Min()));
        }
    }

    [Fact]
    public void An_interval_of_the_plain_likelihood_holds_a_second_basin_that_the_calibrated_one_has_walked_over()
    {
        folder.Write("model.toml", "parameters = { a = {}, k = {} }\noutputs.y = \"k * a\"");
        folder.Write("data.csv", "t,y\n" + string.Concat(Enumerable.Range(0, 12).Select(t => $"{t},{(t % 2 == 0 ? 70 : 130)}\n")));

        var estimate = Serial.Run(folder.Load("""
            model = "model.toml"
            data = { file = "data.csv", time_column = "t", count_column = "y", counts = "current" }
            fit = { loss = "normal", sd = 1 }
            grid = { k = [1, 1.1], a = { from = 50, to = 150, step = 0.1 } }
            """)).Regions[0].Estimate!;

        var half = Normal.InvCDF(0, 1, 0.975) / Math.Sqrt(12);
        var plain = estimate.Intervals.Single(set => set.Method == IntervalMethod.ProfileLikelihood).Intervals[0];
        Assert.Equal((100 - half) / 1.1, plain.Low, 0.02);
        Assert.Equal(100 + half, plain.High, 0.02);
    }
}
