using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Models;

public static class ModelChecker
{
    /// <summary>Checks a model on its own: names, formulas, cycles and limits.</summary>
    /// <exception cref="JobException">The model is at fault.</exception>
    public static void Check(ModelDefinition model) => Read(model);

    internal static Model Read(ModelDefinition definition)
    {
        CheckNames(definition);
        CheckTime(definition);
        CheckBounds(definition);
        CheckEvents(definition);

        var model = new Model(definition);
        Require.That(
            model.Equations.Concat(model.Defaults.OfType<Formula>()).Sum(formula => formula.Terms.OfType<Term.Call>().Count())
                <= Limits.ModelOperations,
            new(JobPart.Model),
            $"A model's formulas may have {Limits.ModelOperations:N0} operations at most.");
        NameResolver.CheckModel(model);
        CheckRoles(model);
        return model;
    }

    private static void CheckNames(ModelDefinition model)
    {
        (JobPart Part, string Name, string About)[] entries =
        [
            .. model.Parameters.Select(parameter => (JobPart.Parameter, parameter.Name, parameter.About)),
            .. model.Inputs.Select(input => (JobPart.Input, input.Name, input.About)),
            .. model.Lets.Select(let => (JobPart.Let, let.Name, "")),
            .. model.States.Select(state => (JobPart.State, state.Name, state.About)),
            .. model.Outputs.Select(output => (JobPart.Output, output.Name, output.About)),
        ];
        Require.Name(model.Name, new(JobPart.Model, Key: "name"));
        Require.Text(model.About, new(JobPart.Model, Key: "about"));
        Require.That(
            model.States.Count + model.Outputs.Count > 0,
            new(JobPart.Model),
            "A model needs at least one state, under [states], or one curve, under [outputs].");
        Require.That(
            entries.Length <= Limits.ModelNames,
            new(JobPart.Model),
            $"A model may have {Limits.ModelNames} parameters, inputs, lets, states and outputs at most.");

        var taken = new Dictionary<string, JobPart>();
        foreach (var (part, name, about) in entries)
        {
            var place = new JobPlace(part, name);
            Require.Name(name, place);
            Require.Text(about, place with { Key = "about" });
            Require.That(
                FormulaParser.IsName(name), place, $"'{name}' cannot be a name. Use letters, digits and '_', and no digit first.");
            Require.That(
                !FormulaParser.IsKeyword(name) && name is not (Model.Time or Model.Pi or Model.FirstCount),
                place,
                $"'{name}' already has a meaning in formulas. Choose another name.");

            // No formula can name an output, so one may share the name of the let or input that it shows.
            Require.That(
                !taken.TryGetValue(name, out var first) || (part == JobPart.Output && first is JobPart.Let or JobPart.Input),
                place,
                $"'{name}' is already the name of one of the model's {first.ToString().ToLowerInvariant()}s.");
            taken[name] = part;
        }
    }

    private static void CheckTime(ModelDefinition model)
    {
        static JobPlace At(string key) => new(JobPart.Model, Key: key);

        const string Continuous = "needs time = \"continuous\".";
        var isContinuous = model.Time == TimeKind.Continuous;
        Require.That(Enum.IsDefined(model.Time) && Enum.IsDefined(model.Unit), At("time"), "This kind of time is unknown.");
        Require.That(
            isContinuous || model.Unit != TimeUnit.Years,
            At("unit"),
            $"A discrete model steps in days, weeks or months. This unit {Continuous}");
        Require.That(isContinuous || model.Tolerance is null, At("tolerance"), $"A tolerance {Continuous}");
        Require.That(model.Tolerance is null or >= 1e-13 and <= 1e-2, At("tolerance"), "The tolerance must be from 1e-13 to 0.01.");
        Require.Between(model.MaxSteps ?? 1, 1, 100_000_000, At("max_steps"));
        Require.That(isContinuous || model.Step is null, At("step"), $"A discrete model steps a day at a time. A step {Continuous}");
        Require.That(isContinuous || model.WarmUp is null, At("warm_up"), $"A warm-up {Continuous}");
        Require.That(model.Step is null or > 0 and < double.PositiveInfinity, At("step"), "The step must be a number above 0.");
        Require.Between(model.WarmUpSteps, 1, Limits.Steps, At("warm_up_steps"));
        foreach (var output in model.Outputs.Where(output => output.Delay is not null))
        {
            var place = new JobPlace(JobPart.Output, output.Name, "delay");
            Require.That(model.WarmUp is not null, place, "A delayed output looks back before time 0, so the model needs a warm_up.");
            Require.That(model.Inputs.Count == 0, place, "A model with data series as inputs cannot delay an output.");
        }
    }

    private static void CheckBounds(ModelDefinition model)
    {
        foreach (var parameter in model.Parameters)
        {
            var place = new JobPlace(JobPart.Parameter, parameter.Name);
            var bounds = parameter.Bounds().ToList();
            Require.That(bounds.All(bound => double.IsFinite(bound.Limit)), place, "A bound must be a finite number.");
            Require.That(
                bounds.Where(bound => bound.IsLower).All(low => bounds.Where(bound => !bound.IsLower).All(
                    high => low.Allows(high.Limit) && high.Allows(low.Limit))),
                place,
                $"No value of {parameter.Name} can be {string.Join(" and ", bounds)}.");
        }
    }

    private static void CheckEvents(ModelDefinition model)
    {
        Require.That(model.Events.Count <= Limits.Events, new(JobPart.Model), $"A model may have {Limits.Events} events at most.");
        Require.Distinct(model.Events.Select(jump => jump.Name), (_, name) => new(JobPart.Event, name), "event");
        foreach (var jump in model.Events)
        {
            var place = new JobPlace(JobPart.Event, jump.Name);
            Require.Name(jump.Name, place);
            Require.Text(jump.About, place with { Key = "about" });
            Require.That(jump.Changes.Count > 0, place, "An event must change at least one state.");
            Require.Distinct(jump.Changes.Select(change => change.State), (_, state) => place with { Key = state }, "state");
        }
    }

    private static void CheckRoles(Model model)
    {
        var roles = model.Definition.Roles;
        foreach (var (key, name) in new[] { ("peak", roles.Peak), ("infected", roles.Infected), ("r0", roles.R0), ("r_t", roles.Rt) })
        {
            var names = model.Series.Select(series => series.Name);
            names = key == "r0" ? names.Concat(model.Parameters.Select(parameter => parameter.Name)) : names;
            if (name is not null && !names.Contains(name))
            {
                var kinds = key == "r0" ? "parameter, output or state" : "output or state";
                throw new JobException(new(JobPart.Roles, Key: key), $"The model has no {kinds} '{name}'.{Suggestion.For(name, names)}");
            }
        }
    }
}
