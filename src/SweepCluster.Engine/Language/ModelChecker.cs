using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Models;

public static class ModelChecker
{
    /// <summary>Checks a model on its own: names, formulas, cycles and limits.</summary>
    /// <exception cref="JobException">The model is at fault.</exception>
    public static void Check(ModelDefinition model) => Read(model);

    /// <summary>Checks a model, and gives it back with an entry for each element of each array.</summary>
    /// <exception cref="JobException">The model is at fault.</exception>
    public static ModelDefinition Expand(ModelDefinition model) => Read(model).Definition;

    internal static Model Read(ModelDefinition written)
    {
        var definition = ArrayExpander.Expand(written);
        CheckNames(definition);
        CheckTime(definition);
        CheckBounds(definition);
        CheckTransitions(definition);
        CheckEvents(definition);

        var model = new Model(definition);
        NameResolver.CheckModel(model);
        DrawChecks.Check(model);
        TimeChecks.Check(model);
        CheckRoles(model);
        return model;
    }

    private static void CheckNames(ModelDefinition model)
    {
        Entry[] entries =
        [
            .. model.Indices.Select(index => new Entry(JobPart.Index, index.Name, null, "")),
            .. model.Parameters.Select(parameter => new Entry(JobPart.Parameter, parameter.Name, parameter.Array, parameter.About)),
            .. model.Inputs.Select(input => new Entry(JobPart.Input, input.Name, input.Array, input.About)),
            .. model.Lets.Select(let => new Entry(JobPart.Let, let.Name, let.Array, "")),
            .. model.States.Select(state => new Entry(JobPart.State, state.Name, state.Array, state.About)),
            .. model.Transitions.Select(one => new Entry(JobPart.Transition, one.Name, one.Array, one.About)),
            .. model.Outputs.Select(output => new Entry(JobPart.Output, output.Name, output.Array, output.About)),
        ];
        Require.Name(model.Name, new(JobPart.Model, Key: "name"));
        Require.Text(model.About, new(JobPart.Model, Key: "about"));
        Require.That(
            model.States.Count + model.Outputs.Count > 0,
            new(JobPart.Model),
            "A model needs at least one state, under [states], or one curve, under [outputs].");

        var taken = new Dictionary<string, JobPart>();

        // The elements of an array go together. Two scalars of one name must not, or the repeat would pass.
        var scalars = 0;
        foreach (var elements in entries.GroupBy(one => one.Array is null ? $"{scalars++}" : $"{one.Part} {ElementName.ArrayOf(one.Name)}"))
        {
            var (part, firstName, array, _) = elements.First();
            var name = ElementName.ArrayOf(firstName);
            var place = new JobPlace(part, array ?? name);
            Identifiers.RequireAvailable(name, place);
            foreach (var element in elements.DistinctBy(one => one.About))
            {
                Require.Text(element.About, new(part, element.Array ?? name, "about"));
            }

            // No formula can name an output, so one may share the name of the let, input or transition that it shows.
            var isNew = !taken.TryGetValue(name, out var first);
            var others = first == JobPart.Index ? "indices" : $"{first}s".ToLowerInvariant();
            Require.That(
                isNew || (part == JobPart.Output && first is JobPart.Let or JobPart.Input or JobPart.Transition),
                place,
                $"'{name}' is already the name of one of the model's {others}.");
            taken[name] = part;
            if (array is not null)
            {
                CheckElements([.. elements.Select(one => (one.Name, one.Array!))], place);
            }
        }
    }

    // Expansion makes them so. Only a job that was put together in some other way can fail this.
    private static void CheckElements((string Name, string Array)[] elements, JobPlace place)
    {
        var subscripts = ElementName.Parse(elements[0].Name)?.Subscripts.Count;
        bool HasShape(string name) => ElementName.Parse(name) is { } parsed && parsed.Subscripts.Count == subscripts;

        Require.That(
            subscripts <= Limits.ArrayIndices && elements.All(one => HasShape(one.Name))
                && elements.Select(one => one.Array).Distinct().All(HasShape),
            place,
            "The elements of an array must all have the same number of subscripts.");
        Require.Distinct(elements.Select(one => one.Name), (_, _) => place, "element");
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
        Require.That(
            isContinuous || model.WarmUp is null || model.WholeWarmUp is >= 1 and <= Limits.Steps,
            At("warm_up"),
            $"A discrete model's warm-up is a whole number of steps, from 1 to {Limits.Steps:N0}. Any other {Continuous}");
        Require.That(model.Step is null or > 0 and < double.PositiveInfinity, At("step"), "The step must be a number above 0.");
        Require.Between(model.WarmUpSteps, 1, Limits.Steps, At("warm_up_steps"));
        foreach (var output in model.Outputs.Where(output => output.Delay is not null))
        {
            var place = new JobPlace(JobPart.Output, output.Array ?? output.Name, "delay");
            Require.That(isContinuous, place, $"An output's delay {Continuous} In discrete time, write delayed(...) in its formula.");
            Require.That(model.WarmUp is not null, place, "A delayed output looks back before time 0, so the model needs a warm_up.");
            Require.That(model.Inputs.Count == 0, place, "A model with data series as inputs cannot delay an output.");
        }
    }

    private static void CheckBounds(ModelDefinition model)
    {
        foreach (var parameter in model.Parameters)
        {
            List<Bound> bounds = [.. parameter.Bounds()];
            if (bounds.Count == 0)
            {
                continue;
            }

            var place = new JobPlace(JobPart.Parameter, parameter.Array ?? parameter.Name);
            Require.That(bounds.TrueForAll(bound => double.IsFinite(bound.Limit)), place, "A bound must be a finite number.");
            bool AllowsEachHigh(Bound low) => bounds.TrueForAll(high => high.IsLower || (low.Allows(high.Limit) && high.Allows(low.Limit)));
            if (!bounds.TrueForAll(bound => !bound.IsLower || AllowsEachHigh(bound)))
            {
                throw new JobException(place, $"No value of {parameter.Name} can be {string.Join(" and ", bounds)}.");
            }
        }
    }

    private static void CheckTransitions(ModelDefinition model)
    {
        foreach (var transition in model.Transitions)
        {
            var (name, from, to, _) = transition;
            var place = new JobPlace(JobPart.Transition, transition.Array ?? name);
            Require.That(from is not null || to is not null, place, "A transition needs 'from', 'to' or both.");
            Require.That(from != to, place with { Key = "to" }, $"This transition leads from {from} to itself, so it moves nobody.");
        }
    }

    private static void CheckEvents(ModelDefinition model)
    {
        Require.That(model.Events.Count <= Limits.Events, new(JobPart.Model), $"A model may have {Limits.Events} events at most.");
        Require.Distinct(model.Events.Select(jump => jump.Name), (_, name) => new(JobPart.Event, name), "event");
        foreach (var jump in model.Events)
        {
            var place = new JobPlace(JobPart.Event, jump.Array ?? jump.Name);
            Require.Name(jump.Name, place);
            Require.Text(jump.About, place with { Key = "about" });
            Require.That(jump.Changes.Count > 0, place, "An event must change at least one state.");
            Require.Distinct(
                jump.Changes.Select(change => change.State), (i, state) => place with { Key = jump.Changes[i].Array ?? state }, "state");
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

    /// <summary>Anything in a model that has a name.</summary>
    private sealed record Entry(JobPart Part, string Name, string? Array, string About);
}
