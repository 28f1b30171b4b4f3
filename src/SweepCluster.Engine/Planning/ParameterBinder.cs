using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Decides where each parameter of one region gets its value. The region's own settings and formulas win over the job's.</summary>
internal sealed class ParameterBinder
{
    /// <param name="index">The region's place in the job.</param>
    public ParameterBinder(
        Job job, Model model, Region region, int index, IReadOnlyList<FreeParameter> estimated, IReadOnlyList<UncertainReader> uncertain)
    {
        var own = region.Settings;
        var ownByName = own.ToDictionary(setting => setting.Parameter);
        var derived = region.Formulas.Select(formula => formula.Parameter).ToHashSet();
        var fromJob = job.Grid.Where(shared => !derived.Contains(shared.Parameter));
        Settings =
        [
            .. fromJob.Select(shared => ownByName.GetValueOrDefault(shared.Parameter, shared)),
            .. own.ExceptBy(job.Grid.Select(shared => shared.Parameter), setting => setting.Parameter),
        ];
        Estimated = [.. estimated.Where(parameter => !region.Sets(parameter.Name))];
        Values = new double[model.Parameters.Count];
        Bindings = new Binding[model.Parameters.Count];
        Array.Fill(Bindings, new Binding.Default());

        var axes = 0;
        foreach (var setting in Settings)
        {
            var parameter = model.FindParameter(setting.Parameter);
            Values[parameter] = setting.Values[0];
            Bindings[parameter] = setting switch
            {
                { IsAxis: true } => new Binding.Axis(axes++),
                _ when ownByName.ContainsKey(setting.Parameter) => new Binding.Regional(),
                _ => new Binding.Constant(setting.Values[0]),
            };
        }

        foreach (var parameter in Estimated)
        {
            Values[parameter.Index] = parameter.FirstValue;
            Bindings[parameter.Index] = new Binding.Regional();
        }

        foreach (var parameter in uncertain)
        {
            Bindings[parameter.Index] = new Binding.Regional();
        }

        var unset = model.EitherOfR0.Where(either => Bindings[either] is Binding.Default).Select(either => model.Parameters[either].Name);
        if (unset.Except(derived).ToList() is [var r0, var other])
        {
            throw new JobException(
                new(JobPart.Setting, other) { Index = index },
                $"{region.Name} needs a value for {other} or for {r0}, and the other follows from it. "
                + $"Set one in the grid or in the {(job.Simulation is null ? "region, or estimate it" : "scenario")}.");
        }

        if (region.Formulas.Count > 0)
        {
            BindFormulas(model, region, index);
        }

        Uncertain = [.. uncertain.Select(parameter => parameter.In(region.Name, new(model, Bindings), Values))];
        foreach (var parameter in Uncertain)
        {
            Values[parameter.Index] = parameter.Distribution!.Quantile(0.5);
        }
    }

    /// <summary>The job's grid with the region's own settings laid over it.</summary>
    public Setting[] Settings { get; }

    /// <summary>The job's estimated parameters that the region does not set.</summary>
    public FreeParameter[] Estimated { get; }

    /// <summary>Those of a sensitivity analysis, with the distributions that they have here.</summary>
    public FreeParameter[] Uncertain { get; }

    /// <summary>In the model's order.</summary>
    public Binding[] Bindings { get; }

    /// <summary>In the model's order. An estimated parameter has its start, or else the middle of its range or distribution.</summary>
    public double[] Values { get; }

    private void BindFormulas(Model model, Region region, int index)
    {
        JobPlace Place(string name) => new(JobPart.Setting, name) { Index = index };
        var names = region.Settings.Select(setting => setting.Parameter).Concat(region.Formulas.Select(formula => formula.Parameter));
        Require.Distinct(names, (_, name) => Place(name), "parameter");
        foreach (var (name, text) in region.Formulas)
        {
            Bindings[model.RequireParameter(name, Place(name))] = new Binding.Derived(text, model.Parse(text, Place(name), name));
        }

        var replaced = Bindings.Index().Where(one => one.Item is not Binding.Default)
            .ToDictionary(one => one.Index, one => (one.Item as Binding.Derived)?.Formula);
        NameResolver.CheckReplaced(model, replaced);
    }
}
