using System.Text.Json;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Results;
using SweepCluster.Reports;
using SweepCluster.Reports.Methods.Sensitivity;
using SweepCluster.Testing;
using static SweepCluster.Cli.Tests.Simulating.Simulations;

namespace SweepCluster.Cli.Tests.Simulating;

public sealed class SensitivityReportTests
{
    private const string Ishigami = "y = \"sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a) + 0.01 * d\"";

    [Fact]
    public void The_page_and_the_files_say_what_is_known_of_the_Ishigami_function()
    {
        using var folder = new TempFolder();
        ResultFiles.Write(Analyse($"{Ishigami}\nflat = \"1\"\nnone = \"log(-4 - a)\"", samples: 8_192), folder.Root);

        var table = File.ReadAllLines(folder.Path("sensitivity.csv"));
        Assert.Equal("scenario,quantity,parameter,first,first_low,first_high,total,total_low,total_high,prcc", table[0]);
        Assert.Equal(13, table.Length);
        Assert.Equal(0.2437, double.Parse(table.Single(row => row.StartsWith("baseline,final_y,c,")).Split(',')[6]), 0.02);
        Assert.Contains("baseline,final_flat,a,,,,,,,", table);
        Assert.StartsWith("scenario,row,peak,peak_time,final_size,r0,a,b,c,d,final_y", File.ReadAllText(folder.Path("summaries.csv")));

        using var json = JsonDocument.Parse(File.ReadAllText(folder.Path("result.json")));
        string[] Texts(string name) => json.RootElement.GetProperty("sensitivity").GetProperty(name).Deserialize<string[]>()!;
        Assert.Equal(["a", "b", "c", "d"], Texts("ranking"));
        Assert.Equal(["a", "b", "c"], Texts("matter"));
        Assert.Equal(["d"], Texts("could_be_fixed"));
        Assert.Contains(Texts("findings"), text => text.Contains("By itself c causes next to none of the variance of final_y"));
        Assert.Contains("final_flat is the same in every run.", Texts("findings"));
        Assert.Contains("final_none has a value in too few runs, and is not ranked.", Texts("findings"));
        Assert.Matches("not monotone, as for final_y with .*b.* and c", Assert.Single(Texts("warnings")));
        Assert.All(
            ["indices-final_y", "scatter-final_y", "spread-final_y", "bands-y"],
            name => Assert.Contains($"figures/baseline-{name}.svg", File.ReadAllText(folder.Path("report.html"))));
    }

    [Fact]
    public void Too_few_samples_are_warned_of_and_the_advised_number_is_enough()
    {
        static string? Warning(int samples)
        {
            var drivers = Drivers.Of(Analyse(Ishigami, samples))!;
            var warnings = DriverWarnings.Of(drivers.Overall, drivers.Options).Select(warning => warning.PlainText);
            return warnings.FirstOrDefault(text => text.Contains("too few"));
        }

        var advised = Warning(256)!.Split("About ")[1].Split(' ')[0].Replace(",", "");

        Assert.Null(Warning(int.Parse(advised)));
    }

    [Fact]
    public void A_parameter_could_be_fixed_only_if_it_is_small_for_every_quantity_in_every_scenario()
    {
        const string Scenarios = "[[scenario]]\nname = \"off\"\n[[scenario]]\nname = \"on\"\nk = 1";

        var drivers = Drivers.Of(Analyse("y = \"a + k * c\"\nz = \"b + d / 100\"", samples: 1_024, Scenarios))!;

        Assert.Equal(["c", "d"], drivers.Rankings[0].Fixable.Order());
        Assert.Equal(["d"], drivers.Overall.Fixable);
        Assert.Contains(Findings(drivers.Rankings[0]), text => text.Contains("For final_y alone, b, c and d could be fixed."));
    }

    [Fact]
    public void A_curve_that_has_died_away_is_ranked_only_if_nothing_else_is()
    {
        const string Fading = "y = \"exp(-t * (30 + 3 * b))\"";

        var findings = Findings(Drivers.Of(Analyse($"{Fading}\nz = \"a\"", 64))!.Overall);

        Assert.Contains("final_y has died away in most runs, and is not ranked.", findings);
        Assert.Equal("b", Drivers.Of(Analyse(Fading, 256))!.Overall.Strongest[0].Parameter);
    }

    [Fact]
    public void The_share_of_chance_is_said_for_a_random_model()
    {
        // Uniform(-pi, pi) has a variance of pi^2 / 3, so the noise is three quarters of the whole.
        var drivers = Drivers.Of(Analyse("y = \"Normal(a, pi)\"", samples: 16_384))!;

        Assert.Contains(Findings(drivers.Overall), text => Regex.IsMatch(text, "chance alone.* is 7[3-7] %"));
    }

    [Theory]
    [InlineData("x", "Uniform(0, 1)", 256, "unused", "nothing depends on u")]
    [InlineData("x + 1000 * u", "Binomial(1, 0.001)", 256, "unsure", "u has the same value in nearly every run")]
    [InlineData("x + u / 1000", "Binomial(1, 0.2)", 256, "could be fixed", null)]
    [InlineData("1 / x^2 + u", "Uniform(0, 1)", 4_096, "unsure", "cannot be trusted")]
    [InlineData("u + u * x", "Uniform(0, 1)", 4, "unsure", null)]
    [InlineData("1e10 + x + u", "Uniform(0, 1)", 256, "matters", null)]
    [InlineData("x + sin(Uniform(0, 7) + 1000 * u)", "Uniform(0, 1)", 4_096, "unsure", null)]
    [InlineData("x + Normal(u, 1)", "Uniform(0, 2)", 4_096, "matters", null)]
    [InlineData("Normal((x - 0.5) * u, 0.1)", "Uniform(-2, 2)", 4_096, "matters", null)]
    public void A_verdict_is_firm_only_where_the_design_bears_it_out(string y, string u, int samples, string verdict, string? warning)
    {
        var result = Load(
            $"parameters = {{ x = 0, u = 0 }}\noutputs.y = \"{y}\"",
            $"simulate.until = 1\nsensitivity = {{ samples = {samples}, parameters = {{ x = \"Uniform(0, 1)\", u = \"{u}\" }} }}").Run();

        var rows = new RankingTable(Drivers.Of(result)!.Overall, result.Job.Model, 0.95).Rows();
        Assert.Equal(verdict, rows.Single(row => row[0] == "u")[1]);
        Assert.Equal(warning is null ? 0 : 1, result.Simulation!.Warnings.Count);
        Assert.All(result.Simulation.Warnings, one => Assert.Contains(warning!, one.Message));
    }

    [Theory]
    [InlineData(20, true)]
    [InlineData(200, false)]
    public void Runs_that_have_not_peaked_are_warned_of(int until, bool isLate)
    {
        var runs = Run(Seir, $"simulate.until = {until}\nsensitivity = {{ samples = 32, parameters.r0 = \"Uniform(2, 3)\" }}");

        Assert.Equal(isLate, runs.Warnings.Any(warning => warning.Message.Contains("Raise 'until'")));
    }

    [Theory]
    [InlineData(0.4601, 0.4649, "46 to 46.5 %")]
    [InlineData(0.9991, 1, "")]
    [InlineData(0.97, 0.9991, "97 to 100 %")]
    public void The_ends_of_a_range_of_shares_differ(double low, double high, string text) =>
        Assert.Equal(text, Shares.Range(new(low, low, high)).Replace('\u00A0', ' '));

    private static List<string> Findings(Ranking ranking) => [.. new DriverWords(ranking).Findings().Select(finding => finding.PlainText)];

    private static SweepResult Analyse(string outputs, int samples, string more = "")
    {
        var model = $"time = \"discrete\"\nparameters = {{ a = 0, b = 0, c = 0, d = 0, k = 0 }}\n[outputs]\n{outputs}";
        var uncertain = string.Concat("abcd".Select(name => $"{name} = \"Uniform(-pi, pi)\"\n"));
        return Load(model, $"simulate.until = 1\n[sensitivity]\nsamples = {samples}\n[sensitivity.parameters]\n{uncertain}{more}").Run();
    }
}
