using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Models;

/// <summary>The keys of a model file and their types. What its formulas mean is for the engine to check.</summary>
internal static class ModelSections
{
    /// <summary>The groups of an index over time, until a spec says how long its times run.</summary>
    private const int UsualKnots = 53;

    private static readonly string[] ContinuousKeys = ["step", "tolerance", "max_steps", "warm_up_steps"];
    private static readonly string[] SectionKeys =
        ["indices", "parameters", "inputs", "let", "states", "transitions", "events", "outputs", "roles"];

    public static ModelDefinition Read(TomlSection root, string defaultName)
    {
        if (root.Find("model") is { } named)
        {
            throw named.KeyError("This file names a model, so it is a spec and not a model file.");
        }

        root.Allow(["name", "about", "time", "unit", "warm_up", .. ContinuousKeys, .. SectionKeys]);
        var time = ReadTime(root);
        if (time == TimeKind.Discrete && root.Entries.FirstOrDefault(entry => ContinuousKeys.Contains(entry.Key)) is { } stray)
        {
            throw stray.KeyError($"'{stray.Key}' needs time = \"continuous\". A discrete model takes whole steps.");
        }

        var model = new ModelDefinition
        {
            Name = root.Find("name")?.AsName() ?? defaultName,
            About = About(root),
            Time = time,
            Unit = root.Find("unit")?.AsChoice(
                ("days", TimeUnit.Days), ("weeks", TimeUnit.Weeks), ("months", TimeUnit.Months), ("years", TimeUnit.Years))
                ?? TimeUnit.Days,
            WarmUp = root.Find("warm_up")?.AsFormula(),
            Indices = Each(root, "indices", entry => SpacingOf(entry) is null ? ReadIndex(entry) : new(entry.Key) { Count = UsualKnots }),
            Parameters = Each(root, "parameters", ReadParameter),
            Inputs = Each(root, "inputs", ReadInput),
            Lets = Each(root, "let", entry => new Let(entry.Key, entry.AsFormula())),
            States = Each(root, "states", ReadState),
            Transitions = Each(root, "transitions", ReadTransition),
            Events = Each(root, "events", ReadEvent),
            Outputs = Each(root, "outputs", ReadOutput),
            Roles = ReadRoles(root.Section("roles")?.Allow("peak", "infected", "r0", "r_t")),
        };
        return StepKeys.Apply(model, root);
    }

    /// <summary>What a spec fits unless it names another output or state.</summary>
    public static string FirstOutput(this ModelDefinition model) => model.Outputs is [var first, ..] ? first.Name : model.States[0].Name;

    /// <summary>For an index over time, such as <c>k = { every = 7 }</c>, the time from each of its groups to the next.</summary>
    public static double? SpacingOf(TomlValue entry)
    {
        if (entry.Kind != TomlKind.Section)
        {
            return null;
        }

        var every = entry.AsSection().Allow("every").Require("every", "7");
        return every.AsNumber() > 0 ? every.AsNumber() : throw every.Error("'every' must be a time above 0.");
    }

    public static ModelIndex ReadIndex(TomlValue entry) => entry.Kind switch
    {
        TomlKind.Number => new(entry.Key) { Count = entry.AsInteger(1, Limits.Groups) },
        TomlKind.Text => new(entry.Key) { SameAs = entry.AsName() },
        TomlKind.List => new(entry.Key) { Groups = [.. entry.AsList().Select(group => group.AsName())] },
        _ => throw entry.Expected("a list of groups such as [\"child\", \"adult\"], a count, or the name of another index"),
    };

    /// <summary>A model with curves and no state has no change to interpret, so it need not say.</summary>
    private static TimeKind ReadTime(TomlSection root) =>
        (root.Find("time") ?? root.Find("states")) is null && root.Find("outputs") is not null
        ? TimeKind.Continuous
        : root.Require("time", "\"continuous\" (changes are rates) or \"discrete\" (changes are daily)")
            .AsChoice(("discrete", TimeKind.Discrete), ("continuous", TimeKind.Continuous));

    private static List<T> Each<T>(TomlSection root, string key, Func<TomlValue, T> read) =>
        [.. root.Section(key)?.Entries.Select(read) ?? []];

    private static Parameter ReadParameter(TomlValue entry)
    {
        if (entry.Kind != TomlKind.Section)
        {
            return new(entry.Key, entry.AsFormula());
        }

        var keys = entry.AsSection().Allow("default", "min", "max", "above", "below", "about");
        return new(entry.Key, keys.Find("default")?.AsFormula())
        {
            Min = keys.Find("min")?.AsNumber(),
            Max = keys.Find("max")?.AsNumber(),
            Above = keys.Find("above")?.AsNumber(),
            Below = keys.Find("below")?.AsNumber(),
            About = About(keys),
        };
    }

    private static Input ReadInput(TomlValue entry) =>
        new(entry.Key, About(entry.AsSection("{ about = \"what the series is\" }").Allow("about")));

    private static State ReadState(TomlValue entry)
    {
        var keys = entry.AsSection("{ initial = 0, change = \"gamma * I\" }").Allow("initial", "change", "can_be_negative", "about");
        var initial = keys.Require("initial", "0").AsFormula();
        return new(entry.Key, initial, keys.Find("change")?.AsFormula() ?? "", About(keys))
        {
            CanBeNegative = keys.Find("can_be_negative")?.AsBoolean() ?? false,
        };
    }

    private static Transition ReadTransition(TomlValue entry)
    {
        var keys = entry.AsSection("{ from = \"I\", to = \"R\", rate = \"gamma\" }").Allow("from", "to", "rate", "about");
        return new(entry.Key, keys.Find("from")?.AsText(), keys.Find("to")?.AsText(), keys.Require("rate", "\"gamma\"").AsFormula())
        {
            About = About(keys),
        };
    }

    private static Jump ReadEvent(TomlValue entry)
    {
        const string Example = "{ I = 5 }";
        var keys = entry.AsSection($"{{ at = 30, change = {Example} }}").Allow("at", "every", "change", "about");
        var changes = keys.Require("change", Example).AsSection($"{Example}, of what is added to each state").Entries
            .Select(change => new StateJump(change.Key, change.AsFormula()));
        var at = keys.Require("at", "30");

        // As a formula, "2021-01-10" would be a subtraction.
        return at.TryDate() is null
            ? new(entry.Key, at.AsFormula(), [.. changes]) { Every = keys.Find("every")?.AsFormula(), About = About(keys) }
            : throw at.Error("A model has no dates. Name a parameter here, and set it to the date in the spec.");
    }

    private static Output ReadOutput(TomlValue entry)
    {
        if (entry.Kind != TomlKind.Section)
        {
            return new(entry.Key, entry.AsFormula());
        }

        var keys = entry.AsSection().Allow("value", "initial", "delay", "about");
        return new(entry.Key, keys.Require("value").AsFormula(), keys.Find("initial")?.AsFormula())
        {
            Delay = keys.Find("delay")?.AsFormula(),
            About = About(keys),
        };
    }

    private static ModelRoles ReadRoles(TomlSection? roles) => new()
    {
        Peak = roles?.Find("peak")?.AsName(),
        Infected = roles?.Find("infected")?.AsName(),
        R0 = roles?.Find("r0")?.AsName(),
        Rt = roles?.Find("r_t")?.AsName(),
    };

    private static string About(TomlSection keys) => keys.Find("about")?.AsText().Trim() ?? "";
}
