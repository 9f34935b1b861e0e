// Mail gateways fetch links but run no script, so the click of a person is what posts this form.
document.querySelector('main form').submit();
