using SweepCluster.Benchmarks.Harness;
using SweepCluster.Benchmarks.Peers;
using SweepCluster.Benchmarks.WholeRuns;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Studies;

internal sealed class EstimatesBenchmark : IBenchmark
{
    private const int Starts = 32;
    private const double Margin = 0.1;
    private const int PeerSeconds = 20;
    private const int WarmUps = 10;

    private static readonly string[] Names = ["ebola", "eyam", "towns"];

    public string Name => "estimates";

    public string About =>
        $"The whole process for three small fits. Then the processor time on one thread for the same {Starts} starts, and how many " +
        $"end within {Margin} of the best. SciPy's L-BFGS-B drives a compiled C model, runs once, and is stopped after {PeerSeconds} s.";

    public async Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable(
            "Problem", "Whole process", "Its CPU time", "Starts alone", "Loss", "At best", "SciPy and C", "Loss", "At best", "Ratio");
        foreach (var name in Names)
        {
            var spec = Repository.SharedPath("problems", name, "spec.toml");
            var whole = (await WholeRun.MedianAsync(bench, spec)).Process;
            var job = SpecFile.Load(spec).Job;
            var folder = Path.GetDirectoryName(spec)!;
            var fits = ProblemsOf(job).ConvertAll(one => new ScipyFit(folder, job, one.Members, one.Parameters, one.Places));
            var starts = fits.ConvertAll(fit => fit.DrawStarts(Starts, seed: 1));

            // .NET compiles the engine's own code during the first runs. The peer's imports and compiler are not timed either.
            var runs = Enumerable.Range(0, WarmUps + bench.Repeats).Select(_ => Descend(job, starts)).ToList()[WarmUps..];
            var ours = runs.MiddleBy(Seconds);
            var theirs = new List<StartsRun>();
            foreach (var (fit, its) in fits.Zip(starts))
            {
                theirs.Add(await fit.RunAsync(its, PeerSeconds));
            }

            var bests = ours.Zip(theirs, (a, b) => Math.Min(a.Best, b.Best)).ToList();
            var ratio = Seconds(theirs) / Seconds(ours);
            string[] process = [$"{whole.Seconds:0.00} s", $"{whole.CpuSeconds:0.00} s"];
            table.Add([name, .. process, .. Cells(ours, bests), .. Cells(theirs, bests), $"{ratio:0.0}"]);
        }

        table.Print();
    }

    /// <param name="bests">For each group, the least loss that either side found.</param>
    private static string[] Cells(List<StartsRun> groups, List<double> bests)
    {
        var atBest = groups.Zip(bests, (run, best) => run.Losses.Count(loss => loss <= best + Margin)).Sum();
        var starts = groups.Sum(run => run.Losses.Length);
        return [$"{Seconds(groups):0.000} s", $"{groups.Sum(run => run.Best):0.000}", $"{atBest} of {starts}"];
    }

    private static double Seconds(List<StartsRun> runs) => runs.Sum(run => run.Seconds);

    /// <summary>One for each group of regions that share parameters.</summary>
    private static List<FitProblem> ProblemsOf(Job job)
    {
        var plan = new Plan(job, new());
        return [.. plan.Regions.Select(new Problems(plan).LedBy).OfType<FitProblem>()];
    }

    /// <summary>Plans the job anew, so that the times include the compiling of its kernels.</summary>
    private static List<StartsRun> Descend(Job job, List<double[][]> starts) => [.. ProblemsOf(job).Zip(starts, Descend)];

    private static StartsRun Descend(FitProblem problem, double[][] starts)
    {
        var began = Environment.CpuUsage.TotalTime;
        var objective = new JointObjective(problem, new(new(Simd.Widest)));
        async Task<Fit> From(double[] start) =>
            await Optimiser.Run(objective, await objective.Evaluate(start, withSlopes: true), Effort.FromAfar(problem));

        var fits = objective.Batcher.Run(() => Batcher.All(starts.Select(From)));
        return new((Environment.CpuUsage.TotalTime - began).TotalSeconds, Array.ConvertAll(fits, fit => problem.Scale.Report(fit.Loss)));
    }
}
