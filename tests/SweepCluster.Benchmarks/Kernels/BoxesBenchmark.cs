using SweepCluster.Benchmarks.Harness;
using SweepCluster.Benchmarks.WholeRuns;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Kernels;

internal sealed class BoxesBenchmark : IBenchmark
{
    public string Name => "boxes";

    public string About => "The search of several models and losses on one thread, with whole boxes ruled out and without.";

    public async Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable("Model and loss", "Million points", "Simulated", "Seconds without boxes", "Times as fast with");
        foreach (var (name, job) in Cases(bench))
        {
            // This run also warms up the code that the timed ones share.
            var percent = TimedSearch.PercentSimulated(job);
            var rounds = await bench.RepeatAsync(() => Task.FromResult((
                Without: TimedSearch.Run(job, new() { Boxes = BoxPruning.Never }, Simd.Widest),
                With: TimedSearch.Run(job, new(), Simd.Widest))));
            BenchmarkException.ThrowUnless(
                rounds.TrueForAll(round => round.With.Tally.SequenceEqual(round.Without.Tally)), $"Boxes changed the answer of: {name}.");
            table.Add(
                name,
                $"{rounds[0].With.Points / 1e6:0.#}",
                $"{percent:0} %",
                $"{rounds.Median(round => round.Without.Seconds):0.00}",
                $"{rounds.Median(round => round.Without.Seconds / round.With.Seconds):0.00}");
        }

        table.Print();
    }

    private static IEnumerable<(string Name, Job Job)> Cases(Bench bench)
    {
        yield return ("The paper's UK, Poisson", Uk(bench, "loss = \"poisson\""));
        yield return ("The paper's UK, negative binomial", Uk(bench, "loss = \"negative-binomial\"\ndispersion = 10"));

        const string Cases = "recorded * infections * (2 + sin(r0 + drop + recorded))";
        var unbounded = Samples.Model with { Outputs = [new("cases", Cases)], Roles = new() };
        yield return ("A discrete SIR whose boxes have no bound", Samples.Job(regions: 1, steps: 700) with { Model = unbounded });
    }

    private static Job Uk(Bench bench, string fit)
    {
        var spec = PaperSpec.Write(bench, PaperSpec.R0Step);
        File.AppendAllText(spec, $"\n[fit]\n{fit}\n");
        var job = SpecFile.Load(spec).Job;
        return job with { Regions = [job.Regions[0]] };
    }
}
