using SweepCluster.Engine.Results;
using SweepCluster.Engine.Running;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Reports;
using SweepCluster.Reports.Content;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Counterfactuals;

/// <summary>Each day has 100 × risk × (1 − cut) deaths, or a Poisson number with that mean, for 10 days.</summary>
public sealed class SimulatedDifferenceTests : IDisposable
{
    private const string Scenarios = "[[scenario]]\nname = \"cut\"\nagainst = \"none\"\ncut = 0.25\n[[scenario]]\nname = \"none\"\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_point_is_set_against_the_one_with_its_values()
    {
        var spec = Load(Scenarios.Replace("0.25", "[0.25, 0.5]\nrisk = [3, 1]") + "risk = [1, 2, 3]");
        var result = spec.Sweep.Run();
        ResultFiles.Write(result, folder.Path("out"));

        Assert.Equal([-750, -250, -1500, -500], result.Differences.Select(one => one.Outputs[1].Totals!.Values[^1]));
        Assert.Equal(
            "\"cut (cut = 0.5, risk = 1)\",none (risk = 1),deaths,10,-50,,,-500,,,,",
            File.ReadAllLines(folder.Path("out", "differences.csv"))[^1]);
        Assert.Equal(
            "\"cut (cut = 0.5, risk = 1)\",none (risk = 1),0.5,1,final_deaths,-50,,,,,",
            File.ReadAllLines(folder.Path("out", "summary-differences.csv"))[^1]);
        Assert.Contains("500 <code>deaths</code> averted", File.ReadAllText(folder.Path("out", "report.html")));
        Assert.Contains("Final deaths", File.ReadAllText(folder.Path("out", "report.html")));
    }

    [Fact]
    public void The_rows_of_a_table_are_paired_draws()
    {
        folder.Write("sets.csv", "risk\n" + string.Join('\n', Enumerable.Range(1, 40)));
        var deaths = Assert.Single(Load($"table = \"sets.csv\"\n{Scenarios}").Sweep.Run().Differences).Outputs[1];

        Assert.Equal((-5_125, -9_875, -375), (deaths.Totals!.Values[^1], deaths.Totals.Low![^1], deaths.Totals.High![^1]));
        Assert.Equal(-250 * 20.5, deaths.TotalMeans![^1]);
    }

    [Fact]
    public void Swapping_the_scenarios_changes_only_the_signs()
    {
        folder.Write("sets.csv", "risk\n" + string.Join('\n', Enumerable.Range(1, 40)));
        var both = Load($"table = \"sets.csv\"\n{Scenarios}against = \"cut\"").Sweep.Run().Differences;
        var (one, other) = (both[0].Outputs[1].Totals!, both[1].Outputs[1].Totals!);

        Assert.Equal((one.Values[^1], one.Low![^1], one.High![^1]), (-other.Values[^1], -other.High![^1], -other.Low![^1]));
        Assert.Equal(both[0].Spreads[^1].Quantiles, both[1].Spreads[^1].Quantiles.Reverse().Select(quantile => -quantile));
    }

    [Fact]
    public void The_headlines_are_of_outputs_and_count_what_they_leave_out()
    {
        var result = Load(Scenarios.Replace("0.25", "{ from = 0.1, to = 1, step = 0.1 }")).Sweep.Run();
        var headlines = new DifferenceWords(result).Headlines().Select(line => line.PlainText).ToList();

        Assert.All(headlines[..^1], line => Assert.Contains("deaths averted", line));
        Assert.StartsWith("This leaves out 2 of the 10 differences.", headlines[^1]);
    }

    [Theory]
    [InlineData("0.25", "0.25\nday = -1", "", "cut")]
    [InlineData("0.25", "0.25", "day = -1", "none")]
    public void An_event_before_the_start_is_warned_of_on_either_side(string old, string replaced, string more, string name)
    {
        var warning = Assert.Single(Load(Scenarios.Replace(old, replaced) + more).Sweep.Run().Simulation!.Warnings);

        Assert.StartsWith($"{name}: The scenario puts the event wake at time -1, before the run starts at time 0", warning.Message);
    }

    [Fact]
    public void Random_runs_are_paired_by_their_numbers_and_a_total_has_its_own_interval()
    {
        var result = Load($"[grid]\nrisk = 0.2\n{Scenarios}", "Poisson").Sweep.Run();
        var (difference, runs) = (result.Differences[0], result.Simulation!.Ensembles);
        var deaths = difference.Outputs[1];
        static double Width(Curve curve, int row) => curve.High![row] - curve.Low![row];

        var paired = runs[0].Runs.Zip(runs[1].Runs, (cut, none) => cut.Summaries[^1] - none.Summaries[^1]).ToList();
        Assert.Equal(paired.Average(), difference.Spreads[^1].Mean, 1e-9);
        Assert.Equal(paired.Average(), deaths.Means![^1], 1e-9);
        Assert.Equal(-50, deaths.TotalMeans![^1], 0.5);

        // Unpaired days would differ with a standard deviation of 5.9.
        Assert.InRange(difference.Spreads[^1].Sd, 0.1, 1);
        Assert.InRange(Width(deaths.Totals!, 10) / Enumerable.Range(0, 11).Sum(row => Width(deaths.Values, row)), 0.2, 0.6);
    }

    [Fact]
    public void Setting_a_scenario_against_another_keeps_the_runs()
    {
        PhaseKey[] Keys(string rest) => PhaseKeys.Of(Load(rest).Job, Modules.All);

        Assert.Equal(Keys(Scenarios.Replace("against = \"none\"", "")), Keys(Scenarios));
    }

    [Theory]
    [InlineData("\"none\"\ncut", "\"fit\"\ncut", "", "no scenario 'fit' to set 'cut' against. It may be set against 'none'.")]
    [InlineData("\"none\"\ncut", "\"cut\"\ncut", "", "cannot be set against itself")]
    [InlineData("0.25", "0.25", "risk = [1, 2]", "'none' sweeps risk and 'cut' does not")]
    [InlineData("0.25", "0.25\nrisk = [1, 3]", "risk = [1, 2]", "'cut' has risk = 3, and 'none' has no run with that value")]
    [InlineData("0.25", "0.25", "[sensitivity.parameters]\nrisk = \"Uniform(1, 2)\"", "'against' would have no effect")]
    public void What_cannot_be_paired_is_refused_at_its_line(string old, string replaced, string more, string words)
    {
        var error = Assert.Throws<InputException>(() => Load(Scenarios.Replace(old, replaced) + more));

        Assert.Contains(words, error.Message);
        Assert.Contains("spec.toml:6:", error.Message);
    }

    private SpecFile Load(string rest, string draw = "")
    {
        folder.Write("model.toml", $$"""
            time = "discrete"
            parameters = { risk = 1, cut = 0, day = 3 }
            events.wake = { at = "day", change.D = 0 }
            let.dying = "{{draw}}(100 * risk * (1 - cut))"
            states.D = { initial = 0, change = "dying" }
            outputs.deaths = { initial = 0, value = "dying" }
            """);
        return SpecFile.Load(folder.Write("spec.toml", $"model = \"model.toml\"\n[simulate]\nuntil = 10\n{rest}"));
    }
}
