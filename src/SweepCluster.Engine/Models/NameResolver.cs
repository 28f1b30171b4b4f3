using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Models;

/// <summary>Checks that formulas name what exists, that none is circular, and that fixed ones do not change with time.</summary>
internal sealed class NameResolver
{
    private readonly Model model;
    private readonly Context context;
    private readonly HashSet<string> cleared = [];
    private readonly List<string> path = [];

    private NameResolver(Model model, Context context) => (this.model, this.context) = (model, context);

    private enum Context
    {
        /// <summary>One value for the whole simulation: no time, state or input.</summary>
        Fixed,

        /// <summary>The start, where a state stands for its initial formula.</summary>
        Initial,
        Running,
    }

    public static void CheckModel(Model model)
    {
        var (constant, initial, running) =
            (new NameResolver(model, Context.Fixed), new NameResolver(model, Context.Initial), new NameResolver(model, Context.Running));
        foreach (var formula in model.Defaults.Concat(model.Equations).OfType<Formula>())
        {
            running.Visit(formula);
        }

        foreach (var formula in model.Defaults.Concat(model.Outputs.Select(output => output.Delay)).Append(model.WarmUp).OfType<Formula>())
        {
            constant.Visit(formula);
        }

        foreach (var formula in model.Initials)
        {
            initial.Visit(formula);
        }
    }

    /// <summary>Parses and checks a spec's formula of parameters, such as a prior.</summary>
    public static Formula ReadFixed(Model model, string text, JobPlace place)
    {
        var formula = FormulaParser.Parse(text, place);
        new NameResolver(model, Context.Fixed).Visit(formula);
        return formula;
    }

    private void Visit(Formula formula, (Formula Formula, Term.Name Name)? origin = null)
    {
        foreach (var name in formula.Names.Where(name => !cleared.Contains(name.Text)))
        {
            if (!model.Symbols.TryGetValue(name.Text, out var symbol))
            {
                throw formula.Fault(name, model.FindSeries(name.Text) is null
                    ? $"The name '{name.Text}' is unknown.{Suggestion.For(name.Text, model.Symbols.Keys)}"
                    : $"'{name.Text}' is an output, which formulas cannot name. Put its formula under [let] and name that.");
            }

            var blame = origin ?? (formula, name);
            if (context == Context.Fixed && symbol.Kind is SymbolKind.Time or SymbolKind.State or SymbolKind.Input)
            {
                var through = blame.Name == name ? "" : $" (through '{blame.Name.Text}')";
                throw blame.Formula.Fault(
                    blame.Name, $"This formula has one value for the whole simulation, so it cannot depend on '{name.Text}'{through}.");
            }

            if (path.IndexOf(name.Text) is >= 0 and var start)
            {
                throw formula.Fault(name, $"The formulas form a cycle: {string.Join(" -> ", path.Skip(start).Append(name.Text))}.");
            }

            if (Definition(symbol) is { } definition)
            {
                path.Add(name.Text);
                Visit(definition, blame);
                path.RemoveAt(path.Count - 1);
            }

            cleared.Add(name.Text);
        }
    }

    private Formula? Definition(Symbol symbol) => symbol.Kind switch
    {
        SymbolKind.Parameter => model.Defaults[symbol.Index],
        SymbolKind.Let => model.Lets[symbol.Index],
        SymbolKind.State when context == Context.Initial => model.Initials[symbol.Index],
        _ => null,
    };
}
