using SweepCluster.Inputs.Petab;
using SweepCluster.Testing;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Petab;

/// <summary>
/// A small problem that tests edit: A starts at a concentration of 4 in a compartment of size 2, and decays at the rate k.
/// </summary>
/// <remarks>In the tables, a bar stands for a tab, and a broken bar for a bar.</remarks>
internal sealed class PetabFolder : IDisposable
{
    public const string Time = "<csymbol definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>";

    private readonly TempFolder folder = new();
    private readonly Dictionary<string, string> files = new()
    {
        ["problem.yaml"] = """
            format_version: 1
            parameter_file: parameters.tsv
            problems:
            - sbml_files: [model.xml]
              condition_files: [conditions.tsv]
              observable_files: [observables.tsv]
              measurement_files: [measurements.tsv]
            """,
        ["model.xml"] = """
            <sbml xmlns='http://www.sbml.org/sbml/level3/version1/core' level='3' version='1'>
            <model id='decay'>
            <listOfCompartments><compartment id='cell' size='2'/></listOfCompartments>
            <listOfSpecies><species id='A' compartment='cell' initialConcentration='4'/></listOfSpecies>
            <listOfParameters><parameter id='k' value='9'/><parameter id='p' value='3'/></listOfParameters>
            <listOfReactions><reaction id='loss'>
            <listOfReactants><speciesReference species='A' stoichiometry='1'/></listOfReactants>
            <kineticLaw><math><apply><times/><ci>cell</ci><ci>k</ci><ci>A</ci></apply></math></kineticLaw>
            </reaction></listOfReactions>
            </model>
            </sbml>
            """,
        ["parameters.tsv"] = "parameterId|parameterScale|lowerBound|upperBound|nominalValue|estimate\nk|log10|0.01|10|0.5|1\n",
        ["conditions.tsv"] = "conditionId\nc\n",
        ["observables.tsv"] = "observableId|observableFormula|noiseFormula\ny|A|1\n",
        ["measurements.tsv"] = "observableId|simulationConditionId|time|measurement\ny|c|2|0\n",
    };

    public string Output => folder.Path("out");

    /// <summary>The negative log-likelihood of one normal error.</summary>
    public static double Normal(double error, double sd) => (0.5 * Math.Log(2 * Math.PI * sd * sd)) + (0.5 * error * error / (sd * sd));

    public PetabFolder Set(string file, string text)
    {
        files[file] = text;
        return this;
    }

    public PetabFolder Change(string file, string part, string replacement) => Set(file, Edit(files[file], part, replacement));

    public PetabFolder Add(string sbml) => Change("model.xml", "</model>", $"{sbml}</model>");

    public PetabImport Import(bool nominal = true)
    {
        foreach (var (name, text) in files)
        {
            folder.Write(name, (name.EndsWith(".tsv", StringComparison.Ordinal) ? text.Replace('|', '\t').Replace('¦', '|') : text).Replace($"{Here}", "", StringComparison.Ordinal));
        }

        return PetabImport.Write(folder.Path("problem.yaml"), Output, nominal);
    }

    public double Loss() => Serial.Run(Import().Spec.Job).TotalLoss!.Value;

    /// <summary>The observable's value at time 2, which must not be negative, from the loss of the one measurement of 0.</summary>
    public double Observed() => Math.Sqrt(2 * (Loss() - Normal(0, 1)));

    /// <summary>Asserts that the import fails at the marked line, and writes nothing.</summary>
    public void Refuses(string cause)
    {
        var (name, text) = files.Single(file => file.Value.Contains(Here, StringComparison.Ordinal));

        var error = Assert.Throws<InputException>(() => Import(nominal: false));

        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal((folder.Path(name), text.Split(Here)[0].Count('\n') + 1), (error.Place.File, error.Place.Line));
        Assert.False(Directory.Exists(Output));
    }

    public void Dispose() => folder.Dispose();
}
