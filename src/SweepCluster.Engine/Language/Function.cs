using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Language;

/// <summary>A built-in formula of a few arguments, which is written once and worked out as a number or as nodes of a graph.</summary>
internal sealed class Function
{
    private readonly Formula formula;

    // Each argument is named by its place.
    private Function(IEnumerable<Term> terms) => formula = new([.. terms], new(JobPart.Job));

    /// <summary>The text may use <c>pi</c> and <c>log_gamma</c>.</summary>
    public static Function Parse(string text, params string[] arguments)
    {
        Term Resolved(Term term) => term switch
        {
            Term.Name { Text: Model.Pi } => new Term.Number(Math.PI),
            Term.Name name => ArgumentAt(Array.IndexOf(arguments, name.Text)),
            _ => term,
        };

        return new(FormulaParser.ParseBuiltIn(text).Terms.Select(Resolved));
    }

    /// <summary>The function that gives back one of its arguments.</summary>
    public static Function Argument(int place) => new([ArgumentAt(place)]);

    /// <summary>This function of the results of others.</summary>
    public Function Of(IReadOnlyList<Function> inner) => new(Of([.. inner.Select(function => function.formula.Terms)]));

    /// <summary>Its terms, with those of a formula in the place of each argument.</summary>
    public IEnumerable<Term> Of(IEnumerable<Term>[] arguments) =>
        formula.Terms.SelectMany(term => term is Term.Name name ? arguments[PlaceOf(name.Text)] : [term]);

    public double At(params double[] arguments) => Evaluate(arguments, number => number, Operations.Apply);

    public T Evaluate<T>(IReadOnlyList<T> arguments, Func<double, T> number, Func<Operation, T[], T> apply) =>
        formula.Evaluate(number, name => arguments[PlaceOf(name)], apply);

    private static Term.Name ArgumentAt(int place) => new($"{place}", 0);

    private static int PlaceOf(string name) => name[0] - '0';
}
