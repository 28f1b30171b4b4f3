using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Language;

/// <summary>Matches the arguments that a formula gives a distribution with one of its family's forms.</summary>
internal static class DistributionCall
{
    /// <summary>The form that is meant, and the terms of its arguments in its own order.</summary>
    /// <param name="given">Each argument as it is written, with its name if it has one.</param>
    public static (Distribution Form, IEnumerable<Term> Arguments) Match(
        Term.Name family, IReadOnlyList<(Term.Name? Name, List<Term> Terms)> given, FormulaScanner input)
    {
        var forms = Distributions.Named(family.Text);
        var usage = $"Write {string.Join(" or ", forms)}.";
        JobException Fault(string cause, Term.Name at) => input.Fault($"{cause} {usage}", at.Offset);

        var unnamed = given.TakeWhile(argument => argument.Name is null).Count();
        if (unnamed > 0 && forms.Count > 1)
        {
            throw Fault($"{family.Text} needs its arguments named, since conventions differ.", family);
        }

        var names = forms[0].Arguments.Take(unnamed).Select(argument => argument.Name).ToList();
        string[] known = [.. forms.SelectMany(form => form.Arguments).Select(argument => argument.Name)];
        foreach (var (name, _) in given.Skip(unnamed))
        {
            var fault = name switch
            {
                null => "An argument without a name cannot follow one that has one.",
                _ when !known.Contains(name.Text) => $"{family.Text} has no argument '{name.Text}'.{Suggestion.For(name.Text, known)}",
                _ when names.Contains(name.Text) => $"The argument {name.Text} of {family.Text} is given twice.",
                _ => null,
            };
            if (fault is not null)
            {
                throw Fault(fault, name ?? family);
            }

            names.Add(name!.Text);
        }

        var found = forms.FirstOrDefault(form => names.All(name => form.Arguments.Any(argument => argument.Name == name)))
            ?? throw Fault($"{family.Text} cannot take {string.Join(" and ", names)} together.", family);
        if (given.Count != found.Arguments.Count)
        {
            throw Fault($"{family.Text} takes {FormulaParser.CountOfArguments(found.Arguments.Count)}, not {given.Count}.", family);
        }

        return (found, found.Arguments.SelectMany(argument => given[names.IndexOf(argument.Name)].Terms));
    }
}
