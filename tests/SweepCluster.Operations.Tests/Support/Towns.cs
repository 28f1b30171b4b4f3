using System.Text;

namespace SweepCluster.Operations.Tests.Support;

/// <summary>Made-up epidemics in three towns, each with its own R0 and first cases, and with recovery and reporting in common.</summary>
internal static class Towns
{
    private const double Population = 100_000;

    /// <summary>Writes the spec with its model and counts. It has enough starts for several tiles.</summary>
    public static string Write(TempFolder folder)
    {
        folder.Write("towns.csv", Counts());
        folder.Write("towns-model.toml", $$"""
            time = "continuous"

            [parameters]
            population = {{Population}}
            r0 = { above = 0 }
            first = { above = 0 }
            gamma = { above = 0 }
            share = { min = 0, max = 1 }

            [let]
            infections = "r0 * gamma * S * I / population"

            [states]
            S = { initial = "population - first", change = "-infections" }
            I = { initial = "first", change = "infections - gamma * I" }

            [outputs]
            cases = { value = "share * infections", initial = 0 }
            """);
        return folder.Write("towns.toml", """
            model = "towns-model.toml"

            [data]
            file = "towns.csv"
            time_column = "day"
            counts = "new"

            [fit]
            loss = "poisson"

            [estimate]
            r0 = { from = 1, to = 5 }
            first = { from = 1, to = 500, log = true }
            gamma = { from = 0.05, to = 1, shared = true }
            share = { from = 0.01, to = 1, shared = true }

            [optimiser]
            starts = 128
            """);
    }

    /// <summary>The same with priors, under which the towns' R0 are pooled.</summary>
    public static string WritePooled(TempFolder folder)
    {
        var spec = File.ReadAllText(Write(folder));
        return folder.Write("pooled.toml", spec[..spec.IndexOf("[estimate]", StringComparison.Ordinal)] + """
            [estimate]
            r0 = { prior = "Normal(typical, spread)" }
            typical = { prior = "Normal(2, 1)", shared = true }
            spread = { from = 0, prior = "Normal(0, 0.5)", shared = true }
            first = { prior = "LogNormal(meanlog = 3, sdlog = 1)" }
            gamma = { prior = "Gamma(mean = 0.25, sd = 0.05)", shared = true }
            share = { prior = "Beta(2, 2)", shared = true }

            [posterior]
            samples = 800
            until_mixed = false
            """);
    }

    private static string Counts()
    {
        var random = new Random(1);
        var text = new StringBuilder("region,day,cases\n");
        foreach (var (town, r0) in new[] { ("Ash", 1.8), ("Birch", 2.2), ("Cedar", 2.7) })
        {
            var susceptible = Population - 30;
            var infectious = 30.0;
            for (var day = 1; day <= 60; day++)
            {
                var infections = r0 * 0.25 * susceptible * infectious / Population;
                susceptible -= infections;
                infectious += infections - (0.25 * infectious);
                var mean = 0.3 * infections;
                var noise = Math.Sqrt(3 * mean) * ((2 * random.NextDouble()) - 1);
                text.Append(FormattableString.Invariant($"{town},{day},{Math.Max(0, Math.Round(mean + noise))}\n"));
            }
        }

        return text.ToString();
    }
}
