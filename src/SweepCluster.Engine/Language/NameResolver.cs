using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Checks that formulas name what exists, that none is circular, and that fixed ones do not change with time.</summary>
internal sealed class NameResolver
{
    private readonly Model model;
    private readonly Context context;
    private readonly List<string> path = [];

    // The names that are known to be sound, each with the length of the longest chain of names that starts with it.
    private readonly Dictionary<string, int> chainLengths = [];

    // Formulas that take the place of parameters' defaults. Null stands for a number.
    private readonly IReadOnlyDictionary<int, Formula?> replaced;

    private NameResolver(Model model, Context context, IReadOnlyDictionary<int, Formula?>? replaced = null)
    {
        this.model = model;
        this.context = context;
        this.replaced = replaced ?? AsNumbers(model.EitherOfR0.Take(1));
    }

    private enum Context
    {
        /// <summary>One value for the whole simulation: no time, state or input.</summary>
        Fixed,

        /// <summary>The start, where a state stands for its initial formula.</summary>
        Initial,
        Running,
    }

    private string WhyFixed { get; init; } = "This formula has one value for the whole simulation";

    public static void CheckModel(Model model)
    {
        var constant = new NameResolver(model, Context.Fixed);
        var initial = new NameResolver(model, Context.Initial);
        var running = new NameResolver(model, Context.Running);
        foreach (var formula in model.Defaults.Concat(model.Equations).OfType<Formula>())
        {
            running.Visit(formula);
        }

        var times = model.Outputs.Select(output => output.Delay).Append(model.WarmUp)
            .Concat(model.Events.SelectMany(jump => new[] { jump.At, jump.Every }))
            .Concat(model.Delays.SelectMany(delay => delay.Arguments));
        foreach (var formula in model.Defaults.Concat(times).OfType<Formula>())
        {
            constant.Visit(formula);
        }

        foreach (var either in model.EitherOfR0)
        {
            new NameResolver(model, Context.Fixed, AsNumbers(model.EitherOfR0.Except([either]))).Visit(model.Defaults[either]!);
        }

        foreach (var formula in model.Initials)
        {
            initial.Visit(formula);
        }

        foreach (var formula in model.Equations)
        {
            CheckLargeMatrices(model, formula);
        }
    }

    /// <summary>Parses and checks a spec's formula of parameters, such as a prior.</summary>
    /// <remarks>Where the place names an element of an array, that element's indices hold in the formula.</remarks>
    public static Formula ReadFixed(Model model, string text, JobPlace place)
    {
        var formula = model.Parse(text, place, place.Name);
        CheckFixed(model, formula);
        return formula;
    }

    /// <summary>Checks that a formula has one value for the whole simulation.</summary>
    public static void CheckFixed(Model model, Formula formula) => new NameResolver(model, Context.Fixed).Visit(formula);

    /// <summary>Checks the formulas to which a region sets parameters, beside the numbers to which it sets others.</summary>
    public static void CheckReplaced(Model model, IReadOnlyDictionary<int, Formula?> replaced)
    {
        var resolver = new NameResolver(model, Context.Fixed, replaced);
        foreach (var formula in replaced.Values.OfType<Formula>())
        {
            resolver.Visit(formula);
        }
    }

    /// <summary>Parses and checks a formula of a series, and tells whether it has one value for the whole simulation.</summary>
    /// <param name="predicted">The names that stand for the predicted value, unless the model has them.</param>
    public static (Formula Formula, bool IsFixed) ReadOfSeries(Model model, string text, JobPlace place, params string[] predicted)
    {
        var formula = model.Parse(text, place);
        var resolver = new NameResolver(model, Context.Running);
        foreach (var name in predicted.Where(name => !model.Symbols.ContainsKey(name) && formula.Names.Any(n => n.Text == name)))
        {
            resolver.chainLengths[name] = 1;
        }

        if (formula.Draws.FirstOrDefault() is { } draw)
        {
            throw formula.Fault(draw, "Only a model's own formulas can draw. Put the draw under its [let], and name that here.");
        }

        resolver.Visit(formula);
        CheckLargeMatrices(model, formula);
        bool IsFixed(string name) =>
            model.Symbols.TryGetValue(name, out var symbol) && !ChangesWithTime(symbol) && resolver.Definition(symbol)?.Draws.Any() != true;
        return (formula, resolver.chainLengths.Keys.All(IsFixed));
    }

    public static string NamesOutput(string name) =>
        $"'{name}' is an output, which formulas cannot name. Put its formula under [let] and name that.";

    private static Dictionary<int, Formula?> AsNumbers(IEnumerable<int> parameters) =>
        parameters.ToDictionary(one => one, Formula? (_) => null);

    private static bool ChangesWithTime(Symbol symbol) =>
        symbol.Kind is not (SymbolKind.Pi or SymbolKind.FirstCount or SymbolKind.Parameter or SymbolKind.Let);

    // Within a kernel's loop, an eigenvalue takes some fifty times the cube of the matrix's rows in operations.
    private static void CheckLargeMatrices(Model model, Formula formula)
    {
        const int Rows = Limits.ChangingMatrixRows;
        foreach (var (place, term) in formula.Terms.Index())
        {
            if (term is Term.OfArray { Function: ArrayFunction.LargestEigenvalue, Elements: > Rows * Rows })
            {
                var reason = $"The largest eigenvalue of more than {Rows} groups must have one value for the whole simulation";
                new NameResolver(model, Context.Fixed) { WhyFixed = reason }.Visit(formula.PartEndingAt(place));
            }
        }
    }

    private string Shown(Term.Name name) => model.Symbols[name.Text].Kind == SymbolKind.Delayed ? "delayed(...)" : name.Text;

    /// <returns>The length of the longest chain of names that starts in the formula.</returns>
    private int Visit(Formula formula, (Formula Formula, Term.Name Name)? origin = null)
    {
        if (context == Context.Fixed && formula.Draws.FirstOrDefault() is { } draw)
        {
            var cause = $"{WhyFixed}, so it cannot have a draw";
            const string Advice = "For a value that each run draws once, give a state the draw as its initial, and change = 0.";
            throw origin is var (user, name)
                ? user.Fault(name, $"{cause} (through '{name.Text}'). {Advice}")
                : formula.Fault(draw, $"{cause}. {Advice}");
        }

        var longest = 0;
        foreach (var name in formula.Names)
        {
            var isChecked = chainLengths.TryGetValue(name.Text, out var length);
            if (path.Count + Math.Max(length, 1) > Limits.NameChain)
            {
                throw formula.Fault(name, $"A formula may reach through a chain of {Limits.NameChain:N0} names at most.");
            }

            if (isChecked)
            {
                longest = Math.Max(longest, length);
                continue;
            }

            if (!model.Symbols.TryGetValue(name.Text, out var symbol))
            {
                var known = model.Symbols.Keys.Select(ElementName.ArrayOf).Where(Identifiers.IsValid).Distinct();
                throw formula.Fault(name, model.FindSeries(name.Text) is null
                    ? $"The name '{name.Text}' is unknown.{Suggestion.For(name.Text, known)}"
                    : NamesOutput(name.Text));
            }

            var blame = origin ?? (formula, name);
            if (context == Context.Fixed && (ChangesWithTime(symbol) || model.IsTransition(symbol)))
            {
                var through = blame.Name == name ? "" : $" (through '{blame.Name.Text}')";
                throw blame.Formula.Fault(blame.Name, $"{WhyFixed}, so it cannot depend on '{Shown(name)}'{through}.");
            }

            if (path.IndexOf(name.Text) is >= 0 and var start)
            {
                throw formula.Fault(name, $"The formulas form a cycle: {string.Join(" -> ", path.Skip(start).Append(name.Text))}.");
            }

            if (Definition(symbol) is { } definition)
            {
                path.Add(name.Text);
                length = Visit(definition, blame);
                path.RemoveAt(path.Count - 1);
            }

            chainLengths[name.Text] = length + 1;
            longest = Math.Max(longest, length + 1);
        }

        return longest;
    }

    private Formula? Definition(Symbol symbol) => symbol.Kind switch
    {
        SymbolKind.Parameter when replaced.TryGetValue(symbol.Index, out var formula) => formula,
        SymbolKind.Parameter => model.Defaults[symbol.Index],
        SymbolKind.Let => model.Lets[symbol.Index],
        SymbolKind.State when context == Context.Initial => model.Initials[symbol.Index],
        _ => null,
    };
}
