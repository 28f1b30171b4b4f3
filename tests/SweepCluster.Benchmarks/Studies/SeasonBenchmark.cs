using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Studies;

/// <summary>Runs the example flu-forecast on whole seasons, with only its file and its origins changed.</summary>
internal sealed class SeasonBenchmark : IBenchmark
{
    /// <summary>What the model's defaults come to when only the counts from before each season are fitted.</summary>
    private static readonly Dictionary<string, string> EarlierDefaults = new()
    {
        ["2023-24"] = "level = -1.14\namplitude = 1.36\npeak = 3.3\nholiday = 0.46\nreversion = 0.19\npersistence = 0.81",
        ["2024-25"] = "level = -1.29\namplitude = 1.98\npeak = 5.3\nholiday = 0.58\nreversion = 0.16\npersistence = 0.84",
    };

    public string Name => "flu-seasons";

    public string About => "The example flu-forecast for 51 states, beside the scores of the FluSight hub's teams. Each runs once.";

    public async Task RunAsync(Bench bench)
    {
        var seasons = JsonNode.Parse(await File.ReadAllTextAsync(Repository.SharedPath("flusight", "scores.json")))!.AsObject();
        var table = new MarkdownTable("Season", "Forecasts", "Log score", "Plain score", "50 % held", "95 % held", "Seconds");
        foreach (var (season, published) in seasons)
        {
            var teams = published!["teams"]!.AsArray().ToDictionary(team => $"{team!["name"]}", team => team!);
            void Add(string name, JsonNode scores, Func<string, double> ratioOf, string seconds = "")
            {
                string Held(string coverage) => $"{100 * (double?)scores[coverage]:F1}";
                string Ratio(string score) => $"{ratioOf(score):F2}";
                table.Add(season, name, Ratio("log_wis"), Ratio("wis"), Held("coverage_50"), Held("coverage_95"), seconds);
            }

            // A team may lack some forecasts, so its own ratios are used, which are over those that it made.
            void AddTeam(string name, JsonNode team) => Add(name, team, score => (double)team[$"relative_{score}"]!);

            foreach (var (name, settings) in new[] { ("The example", ""), ("With earlier defaults", EarlierDefaults[season]) })
            {
                var (scores, seconds) = await ForecastAsync(bench, season, published["origins"]!.AsArray(), settings);
                Add(name, scores, score => (double)scores[score]! / (double)teams["FluSight-baseline"][score]!, $"{seconds:F0}");
            }

            AddTeam("The hub's best team", teams.Values.MinBy(team => (double)team["relative_log_wis"]!)!);
            AddTeam("The CDC's ensemble", teams["FluSight-ensemble"]);
        }

        table.Print();
    }

    private static async Task<(JsonNode Scores, double Seconds)> ForecastAsync(
        Bench bench, string season, JsonArray origins, string settings)
    {
        var spec = await File.ReadAllTextAsync(Repository.Path("examples", "flu-forecast.toml"));
        spec = Regex.Replace(spec, "(?m)^file = .*", _ => $"file = '{Repository.SharedPath("flusight", $"reports-{season}.csv")}'");
        spec = Regex.Replace(spec, "(?m)^origins = .*", $"origins = [{string.Join(", ", origins)}]");
        var path = Path.Combine(bench.NewFolder(), "spec.toml");
        await File.WriteAllTextAsync(path, spec.Replace("[grid]", $"[grid]\n{settings}", StringComparison.Ordinal));

        var results = bench.NewFolder();
        var run = await new Launch(await bench.SweepAsync(), "run", path, "--out", results).MeasureAsync();
        var result = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(results, "result.json")))!;
        return (result["forecast"]!["scores"]!, run.Seconds);
    }
}
