using SweepCluster.Benchmarks.Harness;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class LargeFile : IBenchmark
{
    private const int Days = 1_000;

    public string Name => "large-file";

    public string About => "`sweep data` for one region of a CSV file, as the file grows.";

    public async Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable("File, MB", "Rows", "Seconds", "Peak MB");
        foreach (var regions in (int[])[10, 450, 4_500])
        {
            var path = Path.Combine(bench.NewFolder(), "cases.csv");
            await File.WriteAllLinesAsync(path, Rows(regions).Prepend("date,location,new_cases,new_deaths,tests,population"));
            var runs = await bench.RepeatAsync(new Launch(await bench.SweepAsync(), "data", path, "--region", "District 7").MeasureAsync);
            BenchmarkException.ThrowUnless(runs[0].Output.Count('\n') == Days + 1, "The series is not whole.");
            table.Add(
                $"{new FileInfo(path).Length / 1e6:0.#}",
                $"{regions * Days:N0}",
                $"{runs.Median(run => run.Seconds):0.0}",
                $"{runs.Median(run => run.PeakMegabytes):0}");
            File.Delete(path);
        }

        table.Print();
    }

    private static IEnumerable<string> Rows(int regions) =>
        from day in Enumerable.Range(0, Days)
        from region in Enumerable.Range(0, regions)
        select $"{new DateOnly(2020, 1, 1).AddDays(day):O},District {region},{(day * 7 + region) % 1_000},{day % 9},{day * 31},1234567";
}
