using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Figures;

public sealed class ArrayFigureTests
{
    private static readonly string[] Groups = ["0-4", "<b>", "75+"];

    private static readonly ModelDefinition Model = new()
    {
        Name = "ages",
        Indices = [new("a") { Groups = Groups }, new("b") { SameAs = "a" }, new("k") { Count = 40 }],
        Parameters = [new("c[a, b]")],
        States = [new("X[a]", "1", "sum(b, c[a, b])")],
        Outputs = [new("seen[a]", "2 * X[a]"), new("stage[k]", "k * t")],
    };

    private static readonly Setting[] Contacts =
        [.. Groups.SelectMany(a => Groups.Select(b => $"c[{a}, {b}]")).Select((name, i) => new Setting(name, [i + 1]))];

    [Fact]
    public void A_fit_shows_each_equation_once_and_each_array_in_one_figure()
    {
        Measurement[] counts = [new(1, 10), new(2, 30), new(3, 40)];
        using var written = new Written(Serial.Run(new()
        {
            Model = Model,
            Grid = Contacts,
            Series = [new("seen[0-4]", LossKind.Rms), new("seen[75+]", LossKind.Rms)],
            Regions = [new() { Name = "Town", Start = new(2020, 3, 1), Observations = [], Measurements = [counts, counts] }],
        }));
        var page = written.Text("report.html");

        Assert.Equal(
            ["figures/town-curve-stage.svg", "figures/town-fit-seen.svg"],
            written.Figures.Where(name => name.Contains("-curve-") || name.Contains("-fit-")));
        Assert.Equal(Groups, written.Labels("figures/town-fit-seen.svg").Where(Groups.Contains));

        // One dot stands in the key.
        Assert.Equal(7, written.Svg("figures/town-fit-seen.svg").Descendants().Count(element => element.Name.LocalName == "circle"));
        Assert.Equal(2, page.Split("sum(b, c[a, b])").Length);
        Assert.Contains("the first 36 of its 40 elements", page);
        Assert.Contains("<th scope=\"row\">0-4</th><td data-is=\"0-4\">1</td><td data-is=\"&lt;b&gt;\">2</td>", page);
        Assert.DoesNotContain("<b></", page);
    }

    [Fact]
    public void An_element_has_a_profile_if_it_is_fitted_and_none_if_it_is_derived()
    {
        using var written = new Written(Serial.Run(new()
        {
            Model = Model with { Parameters = [new("w[a]", "1"), new("scale"), new("c[a, b]", "scale * w[a]")] },
            Grid = [new("scale", [0.5, 1, 2]), new("w[75+]", [1, 2, 3])],
            Fit = new() { Output = "seen[75+]" },
            Regions = [new() { Name = "Town", Start = new(2020, 3, 1), Observations = [new(1, 10), new(2, 30), new(3, 40)] }],
        }));

        Assert.Equal(
            ["figures/town-profile-scale.svg", "figures/town-profile-w-75.svg"], written.Figures.Where(name => name.Contains("-profile-")));
        Assert.Contains("c[75+, 0-4]", written.Text("intervals.csv"));
    }

    [Fact]
    public void A_simulation_has_one_figure_for_each_array()
    {
        using var written = new Written(Serial.Run(new() { Model = Model, Grid = Contacts, Simulation = new(5, [new("only", [])]) }));

        Assert.Equal(["figures/curve-seen.svg", "figures/curve-stage.svg", "figures/only-states-x.svg"], written.Figures);
        Assert.Equal(Groups, written.Labels("figures/only-states-x.svg").Where(Groups.Contains));
    }
}
