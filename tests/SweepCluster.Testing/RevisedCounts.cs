using System.Globalization;

namespace SweepCluster.Testing;

/// <summary>
/// The files of a back-test on made-up weekly counts. Each count is first reported too low, and put right a week later. Weeks are
/// numbered from 0. The town of Late first reports in week <see cref="LateWeek"/>, and then all its weeks at once.
/// </summary>
public static class RevisedCounts
{
    public const int LateWeek = 10;

    private const string Model = """
        time = "discrete"

        [parameters]
        growth = { min = 0 }
        first = { default = 20, above = 0 }

        [states]
        I = { initial = "first", change = "NEW - I" }

        [outputs]
        cases = { value = "I" }
        """;

    private const string Estimate = "[estimate]\ngrowth = { from = 0.95, to = 1.1 }\n";
    private const string Shared = "[estimate]\ngrowth = { from = 0.95, to = 1.1, shared = true }\nfirst = { from = 5, to = 50 }\n";
    private const string Random = "[random]\nparticles = 32\nrepeats = 2\nruns = 20\n";

    /// <summary>The sections of a spec that choose each kind of fit.</summary>
    public static IReadOnlyDictionary<string, string> Kinds { get; } = new Dictionary<string, string>
    {
        ["estimate"] = Estimate,
        ["shared"] = $"{Shared}[optimiser]\nstarts = 4\n",
        ["posterior"] = """
            [estimate]
            growth = { from = 0.95, to = 1.1, prior = "Normal(1.02, 0.02)" }

            [posterior]
            chains = 2
            samples = 40
            burn_in = 20
            until_mixed = false
            """,
        ["random"] = $"[grid]\ngrowth = [1.01, 1.02, 1.03]\n{Random}",
        ["random and shared"] = $"{Shared}[optimiser]\nstarts = 2\nintervals = false\n{Random}",
    };

    public static string DateOf(int week) => new DateOnly(2024, 1, 6).AddDays(7 * week).ToString("O", CultureInfo.InvariantCulture);

    /// <summary>Writes <c>weekly.toml</c>, its model and <c>counts.csv</c>, and returns the spec's path.</summary>
    /// <param name="lastWeek">The file has the rows that were known by then.</param>
    public static string Write(TempFolder folder, string kind, int lastWeek, params int[] origins)
    {
        var isRandom = Kinds[kind].Contains("[random]", StringComparison.Ordinal);
        folder.Write("growth.toml", Model.Replace("NEW", isRandom ? "Poisson(growth * I)" : "growth * I", StringComparison.Ordinal));
        folder.Write("counts.csv", string.Join('\n', Rows(lastWeek).Prepend("region,date,as_of,cases").Append("")));
        return folder.Write("weekly.toml", $"""
            model = "growth.toml"

            [data]
            file = "counts.csv"
            as_of_column = "as_of"
            counts = "new"

            [regions]
            all = true

            [fit]
            loss = "negative-binomial"
            dispersion = 30

            [forecast]
            horizon = 2
            paths = 2
            origins = [{string.Join(", ", origins.Select(DateOf))}]

            {Kinds[kind]}
            """);
    }

    private static IEnumerable<string> Rows(int lastWeek)
    {
        foreach (var (town, name) in new[] { "Early", "Late", "Other" }.Index())
        {
            var random = new System.Random(town);
            var firstReport = name == "Late" ? LateWeek : 0;
            for (var week = 0; week <= lastWeek && firstReport <= lastWeek; week++)
            {
                var count = (int)(140 * Math.Pow(1.02, 7 * week) * (0.8 + (0.4 * random.NextDouble())));
                if (week >= firstReport)
                {
                    yield return $"{name},{DateOf(week)},{DateOf(week)},{count * 9 / 10}";
                }

                if (week < lastWeek)
                {
                    yield return $"{name},{DateOf(week)},{DateOf(Math.Max(week + 1, firstReport))},{count}";
                }
            }
        }
    }
}
