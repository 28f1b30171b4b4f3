using System.Text.RegularExpressions;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Models;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Warns when running totals are fitted with a curve of another kind. It reads formulas only as far as their signs.</summary>
internal static partial class OutputAdvice
{
    /// <param name="name">The output or state that is fitted. Null means the model's first.</param>
    /// <param name="kind">What the file held.</param>
    /// <param name="asTotals">Whether the curve is compared with running totals, and not with their rises.</param>
    public static string? For(ModelDefinition model, string? name, CountKind kind, bool asTotals)
    {
        name ??= model.FirstOutput();
        if (kind != CountKind.Cumulative && !asTotals)
        {
            return null;
        }

        var output = model.Outputs.FirstOrDefault(each => each.Name == name);
        if (output is { Initial: not null })
        {
            return asTotals
                ? $"'{name}' is an amount for each step, which can fall, but it is compared with running totals. " +
                    "Remove compare = \"cumulative\"."
                : null;
        }

        // A state times a rate is a fair model of new counts, so against those only a plain sum of states is suspect.
        var formula = output?.Value ?? name;
        var states = model.States.Where(state => Name().Matches(formula).Any(match => match.Value == state.Name)).ToList();
        var isSum = formula.Split('+', StringSplitOptions.TrimEntries).All(term => states.Exists(state => state.Name == term));
        var isMultiple = states.Count == 1 && !formula.Contains('-');
        if (!(isSum || (asTotals && isMultiple)))
        {
            return null;
        }

        bool HasExit(State state) => model.Transitions.Any(transition => transition.From?.Trim() == state.Name);
        var fall = states.ConvertAll(state => Subtracts(model, state.Change, depth: 0) || HasExit(state));
        if (fall.TrueForAll(falls => falls))
        {
            return $"'{name}' is how many there are at a time, which can fall, but it is fitted to " +
                $"{(asTotals ? "running totals" : "the rises of running totals")}. Fit an output of new cases, or one that adds them up " +
                "with compare = \"cumulative\". If the file gives how many there are on each day, set counts = \"current\".";
        }

        return !asTotals && !fall.Contains(true)
            ? $"'{name}' only grows, but it is fitted to the rises of the file's running totals. Add compare = \"cumulative\" " +
                "if it is itself a running total."
            : null;
    }

    /// <summary>Whether a change has a term that takes away. A minus within brackets, as in (1 - p) * I, usually makes a share.</summary>
    private static bool Subtracts(ModelDefinition model, string formula, int depth)
    {
        var outer = Exponent().Replace(formula, "");
        while (Brackets().IsMatch(outer))
        {
            outer = Brackets().Replace(outer, "#");
        }

        var lets = outer.Split('+', StringSplitOptions.TrimEntries).SelectMany(term => model.Lets.Where(let => let.Name == term));
        return outer.Contains('-') || (depth < 3 && lets.Any(let => Subtracts(model, let.Formula, depth + 1)));
    }

    [GeneratedRegex(@"[\p{L}_][\w]*")]
    private static partial Regex Name();

    [GeneratedRegex(@"(?<=\b[0-9.]+)[eE]-[0-9]+")]
    private static partial Regex Exponent();

    [GeneratedRegex(@"\([^()]*\)")]
    private static partial Regex Brackets();
}
