using System.Diagnostics;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Reports;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class ReportWriting : IBenchmark
{
    public string Name => "report";

    public string About => "Writing the output folder, with its report and figures, for the paper's sweep and for 3,000 regions.";

    public Task RunAsync(Bench bench)
    {
        var paper = Serial.Run(SpecFile.Load(Repository.Path("examples", "paper.toml")).Job);
        var many = Serial.Run(Samples.Job(regions: 3_000));
        var table = new MarkdownTable("Result", "Seconds", "Figures", "report.html, MB");
        ResultFiles.WarmUp();
        Add("The paper's, first after the warm-up", paper, 1);
        Add("The paper's, again", paper, bench.Repeats);
        Add("3,000 regions", many, bench.Repeats);
        table.Print();
        return Task.CompletedTask;

        void Add(string name, SweepResult result, int repeats)
        {
            var folders = Enumerable.Range(0, repeats).Select(_ => bench.NewFolder()).ToList();
            var seconds = folders.Median(folder =>
            {
                var clock = Stopwatch.StartNew();
                ResultFiles.Write(result, folder);
                return clock.Elapsed.TotalSeconds;
            });
            var megabytes = new FileInfo(Path.Combine(folders[0], "report.html")).Length / 1e6;
            table.Add(name, $"{seconds:0.00}", $"{Directory.GetFiles(Path.Combine(folders[0], "figures")).Length}", $"{megabytes:0.0}");
        }
    }
}
