using System.Management.Automation;
using System.Management.Automation.Runspaces;
using PerfOps.Results;

namespace PerfOps.Values;

/// <summary>
/// Brings a result whole through jobs, remoting and Clixml, which keep only an object's visible figures. PerfOps.psm1
/// gives results a hidden property that holds their stored form, and has PowerShell revive them through this class.
/// </summary>
internal static class ResultSerializer
{
    private const string Payload = "PerfOpsData";

    /// <summary>What PerfOps.psm1 registers.</summary>
    public static TypeData[] TypeData
    {
        get
        {
            var live = new TypeData(typeof(PerfResult).FullName)
            {
                SerializationDepth = 2,
                TypeConverter = typeof(Reviver),
                DefaultDisplayPropertySet = new PropertySetData([
                    "Name",
                    "Verdict",
                    "Summary",
                    "Status",
                    "Total",
                    "Warnings",
                ]),
            };
            live.Members.Add(
                Payload,
                new CodePropertyData(Payload, typeof(ResultSerializer).GetMethod(nameof(Pack))) { IsHidden = true }
            );
            return
            [
                live,
                new TypeData($"Deserialized.{live.TypeName}") { TargetTypeForDeserialization = typeof(PerfResult) },
            ];
        }
    }

    /// <summary>The getter of the hidden property.</summary>
    public static string Pack(PSObject result) => ResultFile.Write((PerfResult)result.BaseObject);

    public static PerfResult Unwrap(PSObject value)
    {
        if (value.BaseObject is PerfResult result)
        {
            return result;
        }

        if (value.Properties[Payload]?.Value is string json)
        {
            return ResultFile.Read(json, "The serialised result");
        }

        var hint = value.BaseObject is string or FileInfo
            ? "To open a file, use Import-PerfResult."
            : "Results come from Invoke-PerfScenario and Import-PerfResult.";
        throw new PerfOpsException($"Expected a PerfResult, but got {value.TypeNames.FirstOrDefault()}. {hint}");
    }

    /// <summary>Turns a deserialised result back into a live one.</summary>
    internal sealed class Reviver : PSTypeConverter
    {
        public override bool CanConvertFrom(PSObject sourceValue, Type destinationType) =>
            sourceValue.Properties[Payload]?.Value is string;

        public override object ConvertFrom(
            PSObject sourceValue,
            Type destinationType,
            IFormatProvider formatProvider,
            bool ignoreCase
        ) => Unwrap(sourceValue);

        public override bool CanConvertFrom(object sourceValue, Type destinationType) => false;

        public override object ConvertFrom(
            object sourceValue,
            Type destinationType,
            IFormatProvider formatProvider,
            bool ignoreCase
        ) => throw new NotSupportedException();

        public override bool CanConvertTo(object sourceValue, Type destinationType) => false;

        public override object ConvertTo(
            object sourceValue,
            Type destinationType,
            IFormatProvider formatProvider,
            bool ignoreCase
        ) => throw new NotSupportedException();
    }
}
