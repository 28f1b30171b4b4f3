using System.Globalization;
using System.Xml.Linq;
using SweepCluster.Engine.Models;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Tests.Figures;

public sealed class FlowDiagramTests
{
    [Fact]
    public void An_array_is_one_box_and_a_users_text_stays_text()
    {
        var model = ModelChecker.Expand(new()
        {
            Name = "<i>stages</i>",
            Indices = [new("k") { Groups = ["<b>", "late"] }],
            States = [new("I[k]", "1", ""), new("R", "0", "-R"), new("Apart", "0", "1")],
            Transitions =
            [
                new("arrival", null, "I[<b>]", "1") { About = "<script>" },
                new("stage[k]", "I[k]", "if(k == last, R, I[k + 1])", "2"),
                new("death[k]", "I[k]", null, "0.1"),
            ],
        });

        var page = ModelSection.For(model).Source;

        Assert.Equal(
            ["I[k]", "R", "arrival", "death[k]", "stage[k]", "stage[k]"],
            Texts(page).Select(text => text.Value).Order(StringComparer.Ordinal));
        Assert.Contains("-R, and its transitions", page);
        Assert.All(["<b>", "<i>", "<script>"], tag => Assert.DoesNotContain(tag, page));
    }

    [Fact]
    public void In_any_graph_each_name_is_shown_once_within_the_figure_and_clear_of_the_others()
    {
        var random = new Random(5);
        for (var trial = 0; trial < 60; trial++)
        {
            var count = random.Next(1, 16);
            string[] Some(string name) => [.. Enumerable.Range(0, Math.Max(0, random.Next(-2, 3))).Select(i => $"{name}_{i}")];
            var ends = Enumerable.Range(0, random.Next(2 * count)).Select(_ => (random.Next(count), random.Next(count))).Distinct();
            var graph = new FlowGraph(
                [.. Enumerable.Range(0, count).Select(box => new FlowBox($"X{box}", Some($"birth_{box}"), Some($"death_{box}")))],
                [.. ends.Select((end, i) => new FlowArrow(end.Item1, end.Item2, [$"flow_{i}", .. Some($"a_longer_name_{i}")]))]);

            var source = FlowDiagram.Draw(graph, "random").Source;

            var names = graph.Boxes.SelectMany(box => box.Arrivals.Concat(box.Departures).Append(box.Name))
                .Concat(graph.Arrows.SelectMany(arrow => arrow.Names));
            var (svg, areas) = (XElement.Parse(source), Texts(source).ConvertAll(AreaOf));
            Assert.Equal(names.Order(), Texts(source).Select(text => text.Value).Order());
            Assert.DoesNotContain("NaN", source);
            Assert.All(areas, a => Assert.True(
                a is { Left: >= 0, Y: >= 10 } && a.Right <= Number(svg, "width") && a.Y <= Number(svg, "height")));
            Assert.All(areas, a => Assert.Single(areas, b => a.Left < b.Right && b.Left < a.Right && Math.Abs(a.Y - b.Y) < 12));
        }
    }

    private static List<XElement> Texts(string page) =>
    [
        .. XElement.Parse(page[page.IndexOf("<svg", StringComparison.Ordinal)..(page.IndexOf("</svg>", StringComparison.Ordinal) + 6)])
            .Descendants().Where(element => element.Name.LocalName == "text"),
    ];

    private static double Number(XElement element, string name) =>
        double.Parse(element.Attribute(name)!.Value, CultureInfo.InvariantCulture);

    private static (double Left, double Right, double Y) AreaOf(XElement text)
    {
        var width = Label.Plain(text.Value).Width(SvgCanvas.TextSize);
        var left = Number(text, "x") - (text.Attribute("text-anchor") is null ? 0 : width / 2);
        return (left, left + width, Number(text, "y"));
    }
}
