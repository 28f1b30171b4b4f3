using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Planning;

/// <summary>A prior from the table of distributions, whose arguments are formulas of other parameters.</summary>
/// <param name="Text">As the job has it.</param>
internal sealed record NamedPrior(string Text, Distribution Distribution, IReadOnlyList<Formula> Arguments)
{
    public static JobPlace PlaceOf(string parameter) => new(JobPart.Estimate, parameter, "prior");

    /// <exception cref="JobException">The text is no continuous distribution of formulas of parameters.</exception>
    public static NamedPrior Read(string text, string parameter, Model model)
    {
        var place = PlaceOf(parameter);
        var formula = model.Parse(text, place, parameter);
        if (formula.Terms[^1] is not Term.Draw whole)
        {
            throw new JobException(
                place, "A prior must be one distribution, such as Normal(0, 1). Any arithmetic belongs in its arguments.");
        }

        Require.That(
            !whole.Distribution.IsDiscrete,
            place with { Offset = whole.Offset },
            $"{whole.Distribution.Name} gives only whole numbers, and a prior must be continuous. Use one such as Gamma or LogNormal.");
        foreach (var argument in formula.Operands)
        {
            if (argument.Draws.FirstOrDefault() is { } inner)
            {
                throw new JobException(
                    place with { Offset = inner.Offset },
                    "A prior's argument cannot be a distribution. Give the argument a name, and that name a prior in [estimate].");
            }

            RequireKnown(argument, model);
            NameResolver.CheckFixed(model, argument);
        }

        return new(text, whole.Distribution, formula.Operands);
    }

    public Node[] ArgumentsIn(Scope scope) => [.. Arguments.Select(scope.Of)];

    /// <summary>The parameters that some formulas name, directly or through lets and defaults, by their places in the model.</summary>
    public static List<int> ParametersIn(IEnumerable<Formula> formulas, BoundModel bound)
    {
        var named = new List<int>();
        Node? Note(int parameter)
        {
            named.Add(parameter);
            return null;
        }

        var scope = new Scope(new(), bound) { Override = Note };
        foreach (var formula in formulas)
        {
            scope.Of(formula);
        }

        return named;
    }

    private static void RequireKnown(Formula argument, Model model)
    {
        foreach (var name in argument.Names.Where(name => !model.Symbols.ContainsKey(name.Text) && model.FindSeries(name.Text) is null))
        {
            var nearest = Suggestion.For(name.Text, model.Parameters.Select(parameter => ElementName.ArrayOf(parameter.Name)).Distinct());
            throw argument.Fault(
                name, $"The name '{name.Text}' is unknown.{nearest} A new parameter needs a prior in [estimate], or a value in [grid].");
        }
    }
}
