using System.Diagnostics;
using System.Security.Cryptography;
using Google.Protobuf;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Filtering;

/// <summary>The random kernel and the filter's workings: digits, parameters of each particle, faults, pauses and memory.</summary>
public sealed class ParticleTests
{
    private static readonly double[] Point = [1.3, 0.4, 3];

    /// <summary>With a contact matrix, a power, noise, a season, a fitted delay, an eigenvalue, an event and a drawn output.</summary>
    private static ModelDefinition Ages(int groups) => new()
    {
        Name = "ages",
        Time = TimeKind.Continuous,
        Indices = [new("a") { Count = groups }, new("b") { SameAs = "a" }, new("i") { Count = 2 }, new("j") { SameAs = "i" }],
        Parameters =
        [
            new("beta") { Min = 0 },
            new("gamma") { Above = 0, Max = 1 },
            new("lag") { Above = 0 },
            new("contacts[a, b]", "(0.1 + 1 / (1 + abs(a - b))) / 5"),
            new("first[i, j]", "gamma * i + j"),
            new("second[i, j]", "gamma * i * j + 1"),
        ],
        Lets = [new("season", "(1 + 0.2 * sin(t)) * Gamma(mean = 1, sd = 0.3) * largest_eigenvalue(first) / largest_eigenvalue(second)")],
        States = [new("S[a]", "1000 * a", ""), new("E[a]", "Poisson(4 * beta)", ""), new("I[a]", "20 * a", "")],
        Transitions =
        [
            new("infection[a]", "S[a]", "E[a]", "beta * season * sum(b, contacts[a, b] * I[b]^0.97 / (1000 * b))"),
            new("onset[a]", "E[a]", "I[a]", "0.5"),
            new("recovery[a]", "I[a]", null, "gamma"),
            new("death[a]", "I[a]", null, "0.01 * a"),
            new("birth[a]", null, "S[a]", "2"),
        ],
        Events = [new("import", "2", [new("I[1]", "Poisson(10)")])],
        Outputs =
        [
            new("cases", "sum(a, onset[a]) / count(a) / count(a)", Initial: "0"),
            new("late", "delayed(recovery[1], Gamma(mean = lag, sd = 1))", Initial: "0"),
            new("tested", "Binomial(I[1], 0.5)"),
        ],
    };

    [Theory]
    [InlineData(3, false)]
    [InlineData(3, true)]
    [InlineData(40, false)]
    [InlineData(40, true)]
    public void Kernels_give_each_particle_the_path_of_the_plain_evaluator(int groups, bool vary)
    {
        var (plan, region) = PlanOf(Ages(groups));
        var recurrence = region.Free.Kernels.Random(new Recorder([.. plan.Model.Outputs]), region.Inputs.Timeline);
        var particles = new Particles(new(recurrence, vary ? Dependence.Axes : Dependence.None), Simd.Widest);
        double[] PointOf(int particle) => vary ? [.. Point.Select(value => value * (1 + particle / 1000.0))] : Point;

        particles.Reset(region.Inputs, Point, count: 300, key: 7, firstNumber: 5);
        for (var entry = 0; vary && entry < 300 * Point.Length; entry++)
        {
            particles.Axis(entry / 300)[entry % 300] = PointOf(entry % 300)[entry / 300];
        }

        particles.Advance(2);
        particles.Advance(region.Inputs.Rows);
        Assert.Null(particles.Fault);
        var plain = new PlainParticle(recurrence, region.Inputs, key: 7);
        foreach (var particle in new[] { 0, 299 })
        {
            Assert.All(
                plain.Run(PointOf(particle), 5 + particle),
                (value, slot) => Assert.Equal(value, particles.Slot(slot)[particle], 1e-9 * (1 + Math.Abs(value))));
        }
    }

    [Fact]
    public void The_filter_gives_the_same_bytes_at_every_width_and_size_of_block()
    {
        var (_, region) = PlanOf(Ages(9));
        var model = FilterModel.Of(region.Free.Kernels, varying: [0]);
        byte[] Run(SimdWidth width, int blockLanes)
        {
            var filter = new ParticleFilter(model, width, blockLanes);
            Assert.InRange(filter.Run(region.Inputs, Point, particles: 333, key: 1), -60, -10);
            return filter.Save().ToByteArray();
        }

        var expected = Run(SimdWidth.Bits256, 256);
        Assert.Equal(expected, Run(SimdWidth.Bits256, 48));
        Assert.Equal(expected, Run(SimdWidth.Bits512, 16));
        Assert.Equal(expected, Run(SimdWidth.Bits128, 128));
        Assert.Equal(expected, Run(SimdWidth.Scalar, 256));
    }

    /// <summary>The samplers and the weights use the runtime's own vector, whose width is fixed when a process starts.</summary>
    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512")]
    public async Task So_it_does_with_other_vectors(string variable, string value)
    {
        Repository.RequireLongTests();
        var (_, region) = PlanOf(Ages(3));
        var filter = new ParticleFilter(FilterModel.Of(region.Free.Kernels, varying: [0]), Simd.Widest);
        filter.Run(region.Inputs, Point, particles: 333, key: 1);
        var hash = Convert.ToHexString(SHA256.HashData(filter.Save().Span));
        if (Environment.GetEnvironmentVariable("SWEEP_TEST_HASH") is { } expected)
        {
            Assert.Equal(expected, hash);
            return;
        }

        string[] arguments = [typeof(ParticleTests).Assembly.Location, "-method", $"*.{nameof(So_it_does_with_other_vectors)}"];
        var start = new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true };
        start.Environment[variable] = value;
        start.Environment["SWEEP_TEST_HASH"] = hash;
        using var child = Process.Start(start)!;
        var output = await child.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        Assert.Contains("Total: 3, Errors: 0, Failed: 0, Skipped: 0", output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_filter_that_pauses_on_every_row_goes_on_elsewhere_with_the_same_bytes()
    {
        var (_, region) = PlanOf(Ages(3));
        var model = FilterModel.Of(region.Free.Kernels, varying: [0]);
        ParticleFilter Begun()
        {
            var filter = new ParticleFilter(model, Simd.Widest);
            filter.Reset(region.Inputs, Point, particles: 100, key: 1);
            return filter;
        }

        var (whole, paused) = (Begun(), Begun());
        whole.Axis(0)[..50].Fill(1.1);
        paused.Axis(0)[..50].Fill(1.1);
        while (whole.NextObservedRow is { } row)
        {
            var saved = paused.Save();
            (paused = Begun()).Restore(saved);
            foreach (var filter in new[] { whole, paused })
            {
                filter.Advance(row);
                filter.Observe();
            }
        }

        Assert.Equal(whole.Save(), paused.Save());
        Assert.Equal(whole.Parts, paused.Parts);
        Assert.Throws<InvalidDataException>(() => Begun().Restore(ByteString.CopyFrom(whole.Save().Span[..^1])));
    }

    [Fact]
    public void The_weights_of_a_fitted_delay_are_carried_along_with_no_change_of_digits()
    {
        var (_, region) = PlanOf(Ages(3));
        var model = FilterModel.Of(region.Free.Kernels, varying: [2]);
        Assert.True(model.Particles.KeepsDerivedValues);
        ByteString Run(bool touchesParameters)
        {
            var filter = new ParticleFilter(model, Simd.Widest);
            filter.Reset(region.Inputs, Point, particles: 300, key: 1);
            while (filter.NextObservedRow is { } row)
            {
                if (row is 1 or 3)
                {
                    filter.Axis(2)[..(150 / row)].Fill(row + 0.5);
                }
                else if (touchesParameters)
                {
                    _ = filter.Axis(2);
                }

                filter.Advance(row);
                filter.Observe();
            }

            return filter.Save();
        }

        Assert.Equal(Run(touchesParameters: true), Run(touchesParameters: false));
    }

    [Fact]
    public void Parameters_follow_their_particles_and_one_that_breaks_a_bound_has_no_children()
    {
        var (_, region) = PlanOf(Ages(3));
        var filter = new ParticleFilter(FilterModel.Of(region.Free.Kernels, varying: [1]), Simd.Widest);
        filter.Reset(region.Inputs, Point, particles: 600, key: 1);
        while (filter.NextObservedRow is { } row)
        {
            // A rate below 0 would be a fault too, in a particle that counted.
            double[] rates = [.. Enumerable.Range(0, 600).Select(i => (i % 3) switch { 0 => -1, 1 => 1.01, _ => 0.3 + i / 6000.0 })];
            rates.CopyTo(filter.Axis(1));
            filter.Advance(row);
            filter.Observe();
            Assert.Equal(filter.Ancestors.ToArray().Select(ancestor => rates[ancestor]), filter.Axis(1).ToArray());
            Assert.All(filter.Ancestors.ToArray(), ancestor => Assert.Equal(2, ancestor % 3));
        }

        Assert.Null(filter.Fault);
        Assert.Equal(double.NegativeInfinity, filter.Run(region.Inputs, [1.3, 2, 3], particles: 20, key: 1));
        Assert.Equal(double.NegativeInfinity, filter.Run(region.Inputs, [-1, 0.4, 3], particles: 20, key: 1));
        Assert.Null(filter.Fault);
    }

    [Fact]
    public void Resampling_gives_each_particle_its_share_of_children_to_within_one()
    {
        var random = new Random(1);
        var weights = new ParticleWeights();
        foreach (var count in new[] { 1, 2, 1000, 37 })
        {
            double[] terms = [.. Enumerable.Range(0, count).Select(_ => 6 * random.NextDouble())];
            double[] statuses = [.. terms.Select((_, i) => count > 2 && (i % 4 == 0 || i == count - 1) ? double.NaN : 0)];
            double[] chances = [.. terms.Zip(statuses, (term, status) => status == 0 ? Math.Exp(-term) : 0)];
            weights.Begin(statuses);
            Assert.Equal(Math.Log(chances.Average()), weights.Multiply(terms, 0).LogMean, 1e-12);
            Assert.Equal(Math.Pow(chances.Sum(), 2) / chances.Sum(chance => chance * chance), weights.EffectiveParticles, 1e-9);
            foreach (var offset in new[] { 1e-16, 0.4, 1 - 1e-16 })
            {
                weights.Resample(offset);
                var ancestors = weights.Ancestors.ToArray();
                double[] shares = [.. chances.Select(chance => chance / chances.Average())];
                Assert.All(shares, (share, i) => Assert.InRange(ancestors.Count(i), Math.Floor(share - 1e-9), Math.Ceiling(share)));
            }
        }
    }

    [Fact]
    public void A_count_that_nothing_explains_can_favour_the_nearest_particles()
    {
        var weights = new ParticleWeights();
        weights.Begin([0, 0, double.NaN, 0]);
        double[] terms = [900, 800, 700, double.NaN];
        Assert.True(weights.Multiply(terms, 0).IsUnexplained);
        weights.FavourTheNearest(terms);
        weights.Resample(0.5);
        Assert.Equal([1, 1, 1, 1], weights.Ancestors);
    }

    [Fact]
    public void The_first_argument_out_of_range_is_named_with_its_time_and_value_whatever_the_blocks()
    {
        var (recurrence, inputs) = Simulated(new("x", "0", "Poisson(1)"), "x", "Binomial(5, x / 4)");
        var plain = new PlainParticle(recurrence, inputs with { Rows = 1 }, key: 3);
        var first = Enumerable.Range(0, 1000).First(particle => plain.Run([], particle)[1] > 4);
        Assert.InRange(first, 16, 999);
        foreach (var blockLanes in new[] { 16, 256 })
        {
            var particles = new Particles(new(recurrence, Dependence.None), Simd.Widest, blockLanes);
            particles.Reset(inputs, [], count: 1000, key: 3);
            particles.Advance(inputs.Rows);
            var fault = particles.Fault!;
            Assert.Equal((1, first, JobPart.Output, "y1"), (fault.Step, fault.Particle, fault.Place.Part, fault.Place.Name));
            Assert.StartsWith($"At time 1, in y1, p of Binomial is {plain.Run([], first)[1] / 4}, but", fault.ToException().Message);
            Assert.All(Enumerable.Range(0, 1000), i => Assert.Equal(particles.Slot(1)[i] > 4, double.IsNaN(particles.Slot(0)[i])));
        }
    }

    [Fact]
    public void A_state_that_is_drawn_below_0_is_named()
    {
        var (recurrence, inputs) = Simulated(new("x", "Normal(1, 1)", "0"), "x");
        var particles = new Particles(new(recurrence, Dependence.None), Simd.Widest);
        particles.Reset(inputs, [], count: 100, key: 1);
        particles.Advance(0);
        Assert.Matches(@"^at time 0, the initial x is -\d", particles.Fault?.ToString());
    }

    [Theory]
    [InlineData("floor(x / 49)", 1)]
    [InlineData("x^3", 117_649)]
    [InlineData("(1 - x)^3", -110_592)]
    [InlineData("2^(x - 46)", 8)]
    [InlineData("(x - 50)^x", -1)]
    [InlineData("(x - 49)^0.97 + (x - 49)^0", 1)]
    [InlineData("(x - 49)^-0.5", double.PositiveInfinity)]
    [InlineData("(1 - x)^0.3", double.NaN)]
    [InlineData("log(x - 49)", double.NegativeInfinity)]
    [InlineData("1 - exp(-(x - 48) * 1e-30)", 1e-30)]
    public void Formulas_of_counts_keep_their_exact_values(string formula, double expected)
    {
        var (recurrence, inputs) = Simulated(new("x", "0", "Binomial(49, 1) - x"), formula);
        var particles = new Particles(new(recurrence, Dependence.None), Simd.Widest);
        particles.Reset(inputs, [], count: 1, key: 1);
        particles.Advance(1);
        Assert.Equal(expected, particles.Slot(1)[0]);
    }

    [Fact]
    public void Memory_follows_the_particles_and_not_the_rows_or_runs()
    {
        var walk = new ModelDefinition { Name = "walk", States = [new("x", "5", "Poisson(5) - x")] };
        (long First, long Again) Allocated(int particles, int rows)
        {
            var counts = Fits.Numbered("Town", Enumerable.Range(1, rows).Select(day => new Measurement(day, 5)));
            var region = new Plan(new() { Model = walk, Series = [new("x", LossKind.Poisson)], Regions = [counts] }, new()).Regions[0];
            var filter = new ParticleFilter(FilterModel.Of(region.Kernels), Simd.Widest);
            long Run(ulong key)
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                filter.Run(region.Inputs, [], particles, key);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }

            return (Run(1), Run(2) + Run(3));
        }

        var (few, many) = (Allocated(particles: 10_000, rows: 10), Allocated(particles: 10_000, rows: 200));
        Assert.InRange(few.First, 10_000 * 8, 10_000 * 100);
        Assert.InRange(many.First - few.First, -100_000, 200 * 500);
        Assert.InRange(many.Again, 0, 1_000);
    }

    [Fact]
    public void An_interrupt_stops_the_particles_within_a_row()
    {
        var (_, region) = PlanOf(Ages(3));
        var filter = new ParticleFilter(FilterModel.Of(region.Free.Kernels), Simd.Widest);
        var polls = 0;
        var interrupt = new Interrupt(() => _ = ++polls < 3 ? 0 : throw new OperationCanceledException()) { IsRaised = true };
        Assert.Throws<OperationCanceledException>(() => interrupt.Run(() => filter.Run(region.Inputs, Point, particles: 10, key: 1)));
        Assert.Equal(-1, filter.Particles.Row);
    }

    private static (Plan, RegionPlan) PlanOf(ModelDefinition model)
    {
        var job = new Job
        {
            Model = model,
            Series = [new("cases", LossKind.NegativeBinomial) { Dispersion = "10 * gamma" }, new("late", LossKind.Normal) { Sd = "5" }],
            Estimate = [new("beta", 0.1, 2), new("gamma", 0.1, 1), new("lag", 1, 4)],
            Regions = [Fits.Daily("Town", [3, 8, 9, 14], [0, 1, 3, 5])],
            Random = new() { Step = 0.5 },
        };
        var plan = new Plan(job, new());
        return (plan, plan.Regions[0]);
    }

    /// <summary>Three steps of one state, with outputs named y0, y1 and so on.</summary>
    private static (Recurrence, RegionInputs) Simulated(State state, params string[] outputs)
    {
        Output[] named = [.. outputs.Select((formula, i) => new Output($"y{i}", formula))];
        var model = new ModelDefinition { Name = "one", States = [state], Outputs = named };
        var plan = new Plan(new() { Model = model, Simulation = new(3, [new("only", [])]) }, new());
        var region = plan.Regions[0];
        return (region.Kernels.Random(new Recorder([.. plan.Model.Outputs]), region.Inputs.Timeline), region.Inputs);
    }
}
