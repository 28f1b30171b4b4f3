namespace SweepCluster.Operations.Tests.Support;

/// <summary>Specs on the paper's counts.</summary>
internal static class Specs
{
    /// <summary>Two countries on a grid of the paper's kind. A smaller step gives another, longer sweep.</summary>
    public static string Write(TempFolder folder, decimal r0Step)
    {
        File.Copy(Repository.Path("examples", "data", "ecdc-cases.csv"), folder.Path("cases.csv"), overwrite: true);
        return folder.Write($"step-{r0Step}.toml", $$"""
            model = "sir-unrecorded"

            [data]
            file = "cases.csv"
            end = 2020-04-30

            [[region]]
            name = "United Kingdom"
            population = 67810208
            lockdown = 2020-03-23

            [[region]]
            name = "France"
            population = 65273512
            lockdown = 2020-03-16

            [grid]
            half_life = [4, 6, 8]
            r0 = { from = 2.2, to = 3.9, step = {{r0Step}} }
            beta_drop = { from = 0, to = 0.62, step = 0.005 }
            pi_a = { from = 0, to = 0.999, step = 0.001 }

            [report]
            figures = 1
            """);
    }
}
