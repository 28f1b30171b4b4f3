using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Sampling;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Drawing;

public sealed class SameDrawsTests
{
    private const int Count = 3000;

    private static readonly double[] Edges =
        [0, 1, 0.5, -1, double.Epsilon, 1e-300, 1e9, 1e300, double.MaxValue, double.NaN, double.PositiveInfinity, double.NegativeInfinity];

    private static readonly string[] Pinned =
        ["Normal", "Uniform", "Beta", "Exponential", "Cauchy", "StudentT", "Binomial", "Poisson", "NegativeBinomial", "Gamma", "LogNormal"];

    public static TheoryData<string> Families => [.. Enum.GetNames<Family>()];

    // The known answers of Random123, whose words are the counter, the key and the result.
    [Theory]
    [InlineData("00000000 00000000 00000000 00000000 00000000 00000000 6627e8d5 e169c58d bc57ac4c 9b00dbd8")]
    [InlineData("ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff 408f276d 41c83b0e a20bc7c6 6d5451fd")]
    [InlineData("243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0 d16cfe09 94fdcceb 5001e420 24126ea1")]
    public unsafe void Philox_gives_its_published_answers(string line)
    {
        ulong[] words = [.. line.Split(' ').Select(word => Convert.ToUInt64(word, 16))];
        double Uniform(int first) => ((((words[first] << 32) | words[first + 1]) >> 12) + 0.5) / (1L << 52);

        var workspace = new Workspace();
        var philox = new Philox(workspace);
        double* u = workspace.Column(), v = workspace.Column();
        philox.MoveTo(new((words[5] << 32) | words[4], (int)words[0], (int)words[1], (int)words[2]), 1);
        philox.Pairs(1, (int)words[3], u, v);
        Assert.Equal((Uniform(6), Uniform(8)), (*u, *v));
        GC.KeepAlive(workspace);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_draw_does_not_depend_on_the_lanes_beside_it(string name)
    {
        var family = Enum.Parse<Family>(name);
        var arguments = MixedArguments(family);
        var whole = Bits(Columns.Draw(family, arguments));
        Assert.All([1, 3, 16, 77], lanes => Assert.Equal(whole, Bits(Columns.Draw(family, arguments, lanes))));

        int[] order = [.. Enumerable.Range(0, Count)];
        Assert.Equal(whole, Bits(Columns.Draw(family, arguments, 100, order)));
        new Random(1).Shuffle(order);
        var shuffled = Columns.Draw(family, [.. arguments.Select(values => Array.ConvertAll(order, i => values[i]))], 100, order);
        Assert.Equal(Array.ConvertAll(order, i => whole[i]), Bits(shuffled));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_lane_is_NaN_and_is_named_where_the_table_refuses_its_arguments(string name)
    {
        var family = Enum.Parse<Family>(name);
        var arguments = MixedArguments(family);
        var faults = new List<int>();
        var drawn = Columns.Draw(family, arguments, lanes: 5, faults: faults);
        Assert.Equal(drawn.Chunk(5).Select(lanes => Array.FindIndex(lanes, double.IsNaN)), faults);

        var form = Distributions.Named(name)[0];
        foreach (var (i, value) in drawn.Index())
        {
            double[] own = [.. arguments.Select(values => values[i])];
            var isRefused = form.Objection([.. own.Select(one => (double?)one)]) is not null;
            var hasNoTrials = family == Family.Binomial && own[0] is >= 0 and < 1;
            var mayOverflow = own.Any(one => Math.Abs(one) is >= 1e300 or (> 0 and <= 1e-300));
            var isRight = hasNoTrials ? value == 0
                : isRefused ? double.IsNaN(value)
                : (mayOverflow && double.IsNaN(value)) || (value >= form.Lowest.At(own) && value <= form.Highest.At(own));
            Assert.True(isRight, $"{name}({string.Join(", ", own)}) gave {value}");
        }
    }

    [Theory]
    [InlineData("Binomial", 0, 7, 0)]
    [InlineData("Binomial", 7, 7.5, 1)]
    [InlineData("Binomial", 29, 0.29 * 100, 1 + 1e-15)]
    [InlineData("Binomial", 1e12, 1e12, 1)]
    [InlineData("Binomial", 0, 0, double.NaN)]
    [InlineData("Poisson", 0, 0)]
    [InlineData("Poisson", 0, -1e-15)]
    [InlineData("NegativeBinomial", 0, 0, 0.5)]
    [InlineData("Gamma", 0, 0, 2)]
    [InlineData("Gamma", 0, 2, 0)]
    [InlineData("Normal", 3, 3, 0)]
    [InlineData("LogNormal", 1, 0, 0)]
    [InlineData("Uniform", 3, 3, 3)]
    [InlineData("Exponential", 0, 0)]
    [InlineData("Cauchy", 3, 3, 0)]
    [InlineData("StudentT", 3, 1e-5, 3, 0)]
    public void Arguments_that_leave_no_spread_give_one_value(string name, double expected, double a, double b = 0, double c = 0) =>
        Assert.Equal([expected], Columns.Sample(Enum.Parse<Family>(name), name == "StudentT" ? [a, b, c] : [a, b], 1000).Distinct());

    [Fact]
    public void A_small_count_rises_with_its_chance_so_that_scenarios_are_paired()
    {
        double[][] drawn = [.. new[] { 0.1, 0.49, 0.51, 0.9 }.Select(p => Columns.Sample(Family.Binomial, [20, p], 1000))];
        Assert.All(drawn.Zip(drawn.Skip(1)), pair => Assert.DoesNotContain(pair.First.Zip(pair.Second), two => two.First > two.Second));
    }

    /// <summary>Stored results rely on these digits.</summary>
    [Fact]
    public void The_digits_are_pinned()
    {
        if (Environment.GetEnvironmentVariable("SWEEP_TEST_LANES") is { } lanes)
        {
            Assert.Equal(lanes, $"{System.Numerics.Vector<double>.Count} {System.Numerics.Vector.IsHardwareAccelerated}");
        }

        var draws = Pinned.Select(Enum.Parse<Family>).SelectMany(family => Columns.Draw(family, MixedArguments(family)));
        var values = new[] { "exp", "expm1", "log", "log1p" }.SelectMany(name => Columns.Apply(name, MixedArguments(Family.Poisson)[0]));
        double[] all = [.. draws, .. values.Where(value => !double.IsNaN(value))];
        Assert.Equal("de4e3859223e62c8", Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(all.AsSpan())), 0, 8));
    }

    /// <summary>The width of the runtime's vector is fixed when a process starts.</summary>
    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "0", "2 False")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128", "2 True")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512", null)]
    public async Task The_digits_are_the_same_at_any_width(string variable, string value, string? lanes)
    {
        Repository.RequireLongTests();
        string[] arguments = [typeof(SameDrawsTests).Assembly.Location, "-method", $"*.{nameof(The_digits_are_pinned)}"];
        var start = new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true };
        (start.Environment[variable], start.Environment["SWEEP_TEST_LANES"]) = (value, lanes);
        using var child = Process.Start(start)!;
        var output = await child.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        Assert.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0", output, StringComparison.Ordinal);
    }

    private static long[] Bits(double[] values) => Array.ConvertAll(values, BitConverter.DoubleToInt64Bits);

    /// <summary>Every way of drawing side by side, among arguments at the edges and out of range.</summary>
    private static double[][] MixedArguments(Family family)
    {
        var random = new Random(7);
        double Next(int argument) => random.Next(6) == 0 ? Edges[random.Next(Edges.Length)]
            : family == Family.Binomial && argument == 1 ? random.NextDouble()
            : Math.ScaleB(random.NextDouble(), random.Next(-4, 13));

        var count = Distributions.Named(family.ToString())[0].Arguments.Count;
        return [.. Enumerable.Range(0, count).Select(argument => Enumerable.Range(0, Count).Select(_ => Next(argument)).ToArray())];
    }
}
