using System.Globalization;
using System.Management.Automation;
using System.Management.Automation.Language;
using PerfOps.Text;

namespace PerfOps.Values.Literals;

/// <summary>
/// Where in a cmdlet's arguments a value stands, so that the text it was typed as can be looked up. PowerShell reads
/// 1.4s as the Int16 1, 500us as a UInt16 and 1d as a decimal, and keeps the text only for a plain argument.
/// </summary>
internal sealed class ValueSource
{
    private readonly Lazy<CallSites> sites;
    private readonly ValuePath path;

    public ValueSource(PSCmdlet cmdlet, string parameter)
        : this(new Lazy<CallSites>(() => new CallSites(cmdlet)), new ValuePath(parameter)) { }

    private ValueSource(Lazy<CallSites> sites, ValuePath path)
    {
        this.sites = sites;
        this.path = path;
    }

    /// <summary>Whether a value has a type whose suffix is also a unit of time.</summary>
    public static bool MayHaveUnit(object? value) => value is short or ushort or decimal;

    public ValueSource Entry(string key) => new(sites, path.Then(key));

    public ValueSource Item(int index) => new(sites, path.Then(index));

    /// <summary>Makes the look-up of a suffixed number's text, which gives null when it is lost or ambiguous.</summary>
    public Func<string?> LiteralOf(object number)
    {
        var calls = sites.Value;
        calls.KeepHistory();
        return () => OneDuration(Search(calls).Where(one => number.Equals(one.Value) || IsCastTo(number, one)));
    }

    /// <summary>
    /// The same for a value that a typed variable or parameter may have made from a suffixed number, as [double] makes
    /// 1 from 1.4s. The look-up gives the value's own text when the script shows no such number.
    /// </summary>
    public Func<string?> LiteralBehind(double number, string text)
    {
        var calls = sites.Value;
        return () =>
        {
            var equal = Search(calls).Where(one => LanguagePrimitives.Equals(number, one.Value)).ToList();
            return equal.Exists(one => MayHaveUnit(one.Value)) ? OneDuration(equal) : text;
        };
    }

    /// <summary>The text that was typed for a word which PowerShell may have read as a number, or the word.</summary>
    public string SpellingOf(string word)
    {
        var spellings = Search(sites.Value)
            .Where(one => Convert.ToString(one.Value, CultureInfo.InvariantCulture) == word)
            .Select(TextOf)
            .Distinct();
        return spellings.ToList() is [var only] ? only : word;
    }

    // [decimal] 1.5 has no suffix, so it is a bare number.
    private static bool IsCastTo(object number, ConstantExpressionAst constant) =>
        constant is { Value: int or double, Parent: ConvertExpressionAst }
        && LanguagePrimitives.Equals(constant.Value, number);

    private static string TextOf(ConstantExpressionAst constant) =>
        constant is StringConstantExpressionAst text ? text.Value : constant.Extent.Text;

    private static string? OneDuration(IEnumerable<ConstantExpressionAst> constants) =>
        constants.Select(TextOf).DistinctBy(Durations.Parse).ToList() is [var only] ? only : null;

    private IReadOnlyList<ConstantExpressionAst> Search(CallSites calls) => new LiteralSearch(calls).From(path);
}
