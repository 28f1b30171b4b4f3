using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>A model with the source of each parameter's value. Regions that bind a model alike share their compiled kernels.</summary>
internal sealed class BoundModel(Model model, IReadOnlyList<Binding> bindings)
{
    public Model Model => model;

    /// <summary>In the model's order of parameters.</summary>
    public IReadOnlyList<Binding> Bindings => bindings;

    public int Axes { get; } = bindings.Count(binding => binding is Binding.Axis);

    /// <summary>
    /// Whether each parameter has lost its use because the defaults that named it were replaced, as <c>half_life</c> has
    /// once <c>gamma</c> is set. Such a parameter needs no value, and the value that it has would mislead.
    /// </summary>
    public IReadOnlyList<bool> IsDisplaced => field ??= FindDisplaced();

    /// <summary>Formulas outside the model that name its parameters, such as a series' standard deviation.</summary>
    public IReadOnlyList<Formula> OtherUses { get; init; } = [];

    /// <summary>In discrete time, one for each of the model's delays. With none, each is as short as lets all its arguments act.</summary>
    public IReadOnlyList<DelayLength> DelayLengths { get; init; } = [];

    private ILookup<string, int> UsersByName => field ??= model.Defaults.Index()
        .SelectMany(user => (user.Item?.Names ?? []).Select(name => (name.Text, user.Index)).Distinct())
        .ToLookup(use => use.Text, use => use.Index);

    /// <summary>The formula that gives a parameter its value, or null if it is given a number, or nothing.</summary>
    public Formula? FormulaOf(int parameter) => bindings[parameter] switch
    {
        Binding.Default => model.Defaults[parameter],
        Binding.Derived derived => derived.Formula,
        _ => null,
    };

    public DelayLength LengthOf(int delay) => DelayLengths.Count > 0 ? DelayLengths[delay] : new(Steps: 3, OutlastsRun: true);

    /// <summary>The parameters whose default formulas name this one.</summary>
    public IEnumerable<int> Users(int parameter) => UsersByName[model.Parameters[parameter].Name];

    private bool[] FindDisplaced()
    {
        var known = new bool?[bindings.Count];
        var formulas = model.Equations.Concat(OtherUses).Concat(bindings.OfType<Binding.Derived>().Select(derived => derived.Formula));
        var inUse = formulas.SelectMany(formula => formula.Names).Select(name => name.Text).ToHashSet();
        return [.. Enumerable.Range(0, bindings.Count).Select(Displaced)];

        bool Displaced(int parameter) => known[parameter] ??=
            !inUse.Contains(model.Parameters[parameter].Name)
            && !(bindings[parameter] is Binding.Default && model.EitherOfR0.Contains(parameter))
            && Users(parameter).Any()
            && Users(parameter).All(user => bindings[user] is not Binding.Default || Displaced(user));
    }
}

internal abstract record Binding
{
    public sealed record Default : Binding;

    /// <summary>Fixed for the whole job, so the compiler may fold it.</summary>
    public sealed record Constant(double Value) : Binding;

    /// <summary>Fixed by each region: an input to the kernel.</summary>
    public sealed record Regional : Binding;

    /// <summary>Set by a region to a formula of other parameters.</summary>
    public sealed record Derived(string Text, Formula Formula) : Binding;

    public sealed record Axis(int Index) : Binding;
}
