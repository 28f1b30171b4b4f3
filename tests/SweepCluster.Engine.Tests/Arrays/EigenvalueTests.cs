using MathNet.Numerics.LinearAlgebra;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Arrays;

public sealed class EigenvalueTests
{
    /// <summary>Each gives an entry from its row, its column and the number of rows. Their largest eigenvalue is 2.</summary>
    private static readonly Dictionary<string, Func<int, int, int, double>> Awkward = new()
    {
        ["periodic"] = (i, j, n) => j == (i + 1) % n ? (i % 2 == 0 ? 400 : 0.01) : 0,
        ["reducible"] = (i, j, n) => i == j ? 2.0 * (n - i) / n : j > i ? 5 : 0,
        ["defective"] = (i, j, _) => i == j ? 2 : j == i + 1 ? 1 : 0,
        ["nearly tied"] = (i, j, n) => i % 2 == j % 2 ? (4 - 1e-9 * (i % 2)) / n : 1e-30,
        ["one row"] = (i, _, _) => i == 1 ? 2 : 0,
    };

    public static TheoryData<string> Kinds => [.. Awkward.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void An_awkward_matrix_has_its_eigenvalue_at_any_size_and_order(string kind) => Assert.All([2, 16, 100], size =>
    {
        int[] order = [.. Enumerable.Range(0, size)];
        new Random(size).Shuffle(order);
        Assert.Equal(2, new PerronRoot(Entries(size, (i, j) => Awkward[kind](order[i], order[j], size))).Value, 1e-12);
    });

    [Fact]
    public void A_matrix_with_no_cycle_has_zero_and_one_with_a_negative_entry_has_none()
    {
        Assert.Equal(0, new PerronRoot(Entries(100, (i, j) => (7 * j % 100) > (7 * i % 100) ? 1 : 0)).Value);
        Assert.Equal(0, new PerronRoot(new double[9]).Value);
        Assert.Equal(double.NaN, new PerronRoot([1, 2, -1e-9, 1]).Value);
    }

    [Fact]
    public void Random_sparse_matrices_agree_with_the_QR_algorithm_and_their_slopes_with_differences()
    {
        var random = new Random(1);
        foreach (var size in Enumerable.Range(1, 30))
        {
            var entries = Entries(size, (i, j) => i == j || random.Next(4) == 0 ? Math.Exp(3 * random.NextDouble()) : 0);
            var slopes = Array.ConvertAll(entries, entry => entry * (random.NextDouble() - 0.5));
            double Moved(double by) => new PerronRoot([.. entries.Zip(slopes, (entry, slope) => entry + by * slope)]).Value;

            var root = new PerronRoot(entries);

            var all = Matrix<double>.Build.Dense(size, size, entries).Evd().EigenValues;
            Assert.Equal(all.Max(value => value.Magnitude), root.Value, 1e-10);
            Assert.Equal((Moved(1e-6) - Moved(-1e-6)) / 2e-6, root.Slope(slopes), 1e-5);
        }
    }

    [Fact]
    public void A_matrix_that_changes_with_the_states_has_its_eigenvalue_on_every_row()
    {
        const int Size = 4;
        var model = new ModelDefinition
        {
            Name = "changing",
            Indices = [new("a") { Count = Size }, new("b") { SameAs = "a" }, new("kind") { Count = Awkward.Count }],
            Parameters = [new("m[kind, a, b]")],
            States = [new("S", "1", "-0.5")],
            Outputs = [new("y[kind]", "largest_eigenvalue(S * m[kind, a, b])")],
        };
        var settings = Awkward.Values.SelectMany((entry, kind) => Entries(Size, (i, j) => entry(i, j, Size))
            .Select((value, at) => new Setting($"m[{kind + 1}, {at / Size + 1}, {at % Size + 1}]", [value])));

        var curves = Serial.Run(new() { Model = model, Grid = [.. settings], Simulation = new(3, [new("only", [])]) }).Simulation!.Runs[0];

        Assert.All(curves.Trajectory!.Where(column => column.Name[0] == 'y'), column =>
            Assert.All(new[] { 2, 1, 0, double.NaN }.Zip(column.Values), pair => Assert.Equal(pair.First, pair.Second, 1e-6)));
    }

    [Fact]
    public void A_large_matrix_of_parameters_follows_the_grid_and_a_projection()
    {
        var model = new ModelDefinition
        {
            Name = "large",
            Indices = [new("a") { Count = 30 }, new("b") { SameAs = "a" }],
            Parameters = [new("own"), new("other", "0.1")],
            States = [],
            Outputs = [new("y", "largest_eigenvalue(if(a == b, own, other))")],
        };
        var job = new Job
        {
            Model = model,
            Grid = [Samples.Axis("own", 0, 4, 41)],
            Series = [new("y", LossKind.Rms)],
            Regions = [Fits.Daily("Town", [4.1, 3.9, 4.1, 3.9])],
            Projections = [new("apart", new(2020, 3, 6), new(2020, 3, 7), [new("other", "0")])],
        };

        var region = Fits.One(job);

        Assert.Equal(1.1, region.Estimated("own"), 1e-6);
        Assert.All(
            new[] { 4, 4, 4, 4, 4, 1.1, 1.1 }.Zip(region.Projections[0].Curves[0].Values),
            pair => Assert.Equal(pair.First, pair.Second, 1e-6));
    }

    private static double[] Entries(int size, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, size * size).Select(at => entry(at / size, at % size))];
}
