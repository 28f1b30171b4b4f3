using System.Security.Cryptography;
using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Engine.Wire;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Jobs;

public sealed class JobBytesTests
{
    public static TheoryData<string> AllKinds => ["search", "bootstrap", "posterior", "simulation"];

    [Theory]
    [MemberData(nameof(AllKinds))]
    public void A_job_comes_back_whole_from_its_bytes(string kind) =>
        Assert.Equivalent(Kinds.Of(kind), JobCodec.Decode(JobCodec.Encode(Kinds.Of(kind))), strict: true);

    [Fact]
    public void Random_jobs_come_back_whole_and_each_has_its_own_id()
    {
        var jobs = Enumerable.Range(1, 20).Select(seed => new RandomJob(seed).Make()).ToList();

        Assert.All(jobs, job => Assert.Equivalent(job, JobCodec.Decode(JobCodec.Encode(job)), strict: true));
        Assert.Distinct(jobs.Select(job => Sweep.Create(job).Id));
    }

    [Theory]
    [MemberData(nameof(AllKinds))]
    public void Damaged_bytes_are_either_another_job_or_refused(string kind)
    {
        var (random, bytes, refused) = (new Random(1), JobCodec.Encode(Kinds.Of(kind)), 0);
        for (var round = 0; round < 1_000; round++)
        {
            var damaged = bytes[..(round % 10 == 0 ? random.Next(1, bytes.Length) : bytes.Length)];
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);
            var error = Record.Exception(() => Sweep.Decode(damaged));
            Assert.True(error is null or JobException, $"{error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 200, 999);
    }

    [Fact]
    public void A_result_that_is_damaged_or_of_another_phase_is_refused_and_leaves_the_tally_alone()
    {
        var sweep = Sweep.Create(Kinds.Of("search"));
        var (tally, range) = (sweep.Begin(), new TileRange(0, 0, 1));
        var (before, partial) = (tally.Save(), sweep.CreateRunner(Simd.Widest).Run(range, tally.Brief(range), () => false).Partial);

        Assert.Throws<InvalidDataException>(() => tally.Merge(range, partial.AsMemory(..^3)));
        Assert.Throws<InvalidDataException>(() => tally.Merge(range with { Phase = 1 }, partial));
        Assert.Throws<InvalidDataException>(() => sweep.Finish(before));
        Assert.Throws<InvalidDataException>(() => Sweep.Create(Samples.Job(steps: 5)).Restore(before));
        Assert.Equal(before, tally.Save());
    }

    [Fact]
    public void A_date_in_a_formula_is_refused_in_a_new_job_and_is_still_a_subtraction_in_a_stored_one()
    {
        var job = Samples.Job() with { Model = Samples.Model with { Lets = [.. Samples.Model.Lets, new("day", "t - 2020-03-12")] } };

        Assert.Contains("cannot hold a date", Assert.Throws<JobException>(() => Sweep.Create(job)).Message, StringComparison.Ordinal);
        Assert.Equal("t - 2020-03-12", Sweep.Decode(JobCodec.Encode(job)).Job.Model.Lets[^1].Formula);
    }

    /// <summary>
    /// Stored progress is resumed only by a build of the same revision. These jobs use no function of the C library, so their
    /// tallies are the same on every machine. If one changes, raise <see cref="Arithmetic.Revision"/> and record it again.
    /// </summary>
    [Theory]
    [InlineData("search", "6 14+14+16+16+16 2265ceff11135d12")]
    [InlineData("bootstrap", "6 14+14+14+2+16+16+16 c376a10385803c20")]
    [InlineData("simulation", "6 75 e4d8ceb088fe7402")]
    public void The_tiles_and_digits_of_this_revision_have_not_changed(string kind, string recorded)
    {
        var sweep = Sweep.Create(Kinds.Of(kind), new() { TilePoints = 100 });
        var first = new TileRange(0, 1, 2);
        var partial = sweep.CreateRunner(Simd.Widest).Run(first, sweep.Begin().Brief(first), () => false).Partial;

        // The estimate's digits depend on the C library. Without them, a tally is still to the byte what format 1 held.
        var tally = sweep.Begin();
        for (var phase = 0; phase < sweep.Phases.Count && sweep.Phases[phase].Name != "estimate"; phase++)
        {
            Serial.RunPhase(sweep, phase, tally, sweep.CreateRunner(Simd.Widest));
        }

        var asFirstFormat = new TallyMessage(TallyMessage.Parser.ParseFrom(tally.Save())) { Format = 1, OpenTiles = 0 };
        var hash = Convert.ToHexStringLower(SHA256.HashData([.. partial, .. asFirstFormat.ToByteArray()]), 0, 8);

        Assert.Equal(recorded, $"{Arithmetic.Revision} {string.Join('+', sweep.Phases.Select(phase => phase.Tiles))} {hash}");
    }
}
