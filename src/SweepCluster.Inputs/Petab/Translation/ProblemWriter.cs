using System.Text;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Petab.Formulas;
using static SweepCluster.Inputs.Petab.Formulas.FormulaWriter;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>The text of a problem's spec, model and data. It holds only ids and numbers, so nothing in it needs escaping.</summary>
internal sealed class ProblemWriter
{
    public const string SpecName = "spec.toml";
    private const string ModelName = "model.toml";
    private const string DataName = "measurements.csv";

    private readonly Problem problem;
    private readonly FormulaWriter formulas;
    private readonly Dictionary<string, string> regionLabels;
    private readonly Dictionary<string, string> seriesLabels;

    public ProblemWriter(Problem problem)
    {
        this.problem = problem;
        Names = new(problem.Equations.Values.Keys.Concat(problem.Equations.States.Keys));
        formulas = new(Names.Of);
        regionLabels = NameBook.Labels(problem.Regions.Keys);
        seriesLabels = NameBook.Labels(problem.Series.Select(series => Names.Of(series.Id)));
    }

    public NameBook Names { get; }

    /// <summary>The model comes last, since it holds the parts of any formula that is too long.</summary>
    public (string Name, string Text)[] Files() => [(SpecName, Spec()), (DataName, Data()), (ModelName, Model())];

    private static void Section(StringBuilder text, string header, IEnumerable<string> lines)
    {
        if (string.Join('\n', lines) is not "" and var body)
        {
            text.Append('\n').Append(header).Append('\n').Append(body).Append('\n');
        }
    }

    /// <summary>TOML reads a number with no point as a 64-bit integer.</summary>
    private static string Literal(double value) =>
        Math.Abs(value) >= 1e15 && !Number(value).Contains('e') ? $"{Number(value)}.0" : Number(value);

    private string Value(Expr formula) =>
        formula is Expr.Number { Value: var number } && double.IsFinite(number) ? Literal(number) : $"\"{formulas.Write(formula)}\"";

    private string Entry(string id, Expr formula) => $"{Names.Of(id)} = {Value(formula)}";

    private string Spec()
    {
        var text = new StringBuilder($"# Imported from PEtab. The loss is its negative log-likelihood.\nmodel = \"{ModelName}\"\n");
        Section(text, "[data]", [
            $"file = \"{DataName}\"", "region_column = \"condition\"", "time_column = \"time\"", "count_column = \"value\"",
            "counts = \"current\"", "decimal = \"point\"", "no_value = \"none\""]);
        Section(text, "[estimate]", problem.Estimated.Select(Range));
        Section(text, "[grid]", problem.Fixed.Select(one => Entry(one.Key, one.Value)));
        if (problem.Estimated.Count == 0)
        {
            text.Append("\n# One simulation can afford more digits and more steps than a fit.");
            Section(text, "[integration]", ["tolerance = 1e-9", "max_steps = 20_000_000"]);
        }
        else if (!problem.HasPosterior)
        {
            Section(
                text,
                "[optimiser]",
                [$"starts = {problem.Optimiser.Starts}", $"intervals = {(problem.Optimiser.Intervals ? "true" : "false")}"]);
        }

        foreach (var series in problem.Series)
        {
            Section(text, "[[series]]", [
                $"output = \"{Names.Of(series.Id)}\"",
                $"where = {{ series = \"{seriesLabels[Names.Of(series.Id)]}\" }}",
                $"loss = \"{(series.IsLog ? "log-normal" : "normal")}\"",
                series.Sd is null ? "sd_column = \"sd\"" : $"sd = {Value(series.Sd)}"]);
        }

        foreach (var (condition, values) in problem.Regions)
        {
            Section(text, "[[region]]", [$"name = \"{regionLabels[condition]}\"", .. values.Select(one => Entry(one.Key, one.Value))]);
        }

        return text.ToString();
    }

    private string Range(EstimatedParameter one) =>
        $"{Names.Of(one.Parameter)} = {{ from = {Literal(one.From)}, to = {Literal(one.To)}"
        + $"{(one.LogScale ? ", log = true" : "")}{(one.Shared ? ", shared = true" : "")}"
        + $"{(one.Prior is { } prior ? $", prior = \"{prior}\"" : "")} }}";

    private string Data()
    {
        var hasSds = problem.Series.Any(series => series.Sd is null);
        var text = new StringBuilder($"condition,series,time,value{(hasSds ? ",sd" : "")}\n");
        foreach (var series in problem.Series)
        {
            foreach (var (condition, point) in series.Points)
            {
                string[] cells = [regionLabels[condition], seriesLabels[Names.Of(series.Id)], Number(point.Time), Number(point.Value)];
                text.AppendJoin(',', hasSds ? [.. cells, point.Sd is { } sd ? Number(sd) : ""] : cells).Append('\n');
            }
        }

        return text.ToString();
    }

    private string Model()
    {
        var equations = problem.Equations;
        var set = problem.SetBySpec();
        var isParameter = equations.Values.ToLookup(one => set.Contains(one.Key) || one.Value.Formula is Expr.Number);
        List<string> parameters =
            [.. isParameter[true].Select(one => one.Value.Formula is { } value ? Entry(one.Key, value) : $"{Names.Of(one.Key)} = {{}}")];
        List<string> lets =
        [
            .. isParameter[false].Where(one => one.Value.Formula is not null).Select(one => Entry(one.Key, one.Value.Formula!)),
        ];
        List<string> states = [.. equations.States.Select(one => State(one.Key, one.Value))];
        List<string> outputs = [.. problem.Series.Select(series => Entry(series.Id, series.Output))];
        var events = equations.Events.ConvertAll(Event);

        var text = new StringBuilder(
            $"# Imported from SBML. Times are in the problem's own unit.\nname = \"{problem.Name}\"\ntime = \"continuous\"\n");
        Section(text, "[parameters]", parameters);
        Section(text, "[let]", lets.Concat(formulas.Parts.Select(part => $"{part.Name} = \"{part.Formula}\"")));
        Section(text, "[states]", states);
        Section(text, "[outputs]", outputs);
        Section(text, "[events]", events);
        return text.ToString();
    }

    /// <summary>SBML lets any variable be negative.</summary>
    private string State(string id, StateEquation state) =>
        $"{Names.Of(id)} = {{ initial = {Value(state.Initial)}, change = {Value(state.Change)}"
        + $"{(state is { Initial: Expr.Number { Value: >= 0 }, IsHelper: false } ? "" : ", can_be_negative = true")} }}";

    private string Event(EventEquation jump) =>
        $"{Names.Of($"#{jump.Id}.event")} = {{ at = {Value(jump.At)}, "
        + $"change = {{ {string.Join(", ", jump.Changes.Select(one => Entry(one.State, one.Change)))} }} }}";
}
